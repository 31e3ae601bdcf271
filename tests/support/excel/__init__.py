"""An Excel in memory, for testing the add-in where there is no real one.

`model` is Excel's object model, `desktop` runs the built add-in's VBA on it, and `bridges` connects xlwings'
real Windows and macOS engines to it. `shells` carries out the command that starts Python, `pipe` lets a real
Python process reach the model, and `files` gives VBA real files. All refuse what they do not know.
"""
