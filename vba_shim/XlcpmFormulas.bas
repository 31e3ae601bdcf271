Attribute VB_Name = "XlcpmFormulas"
' The build adds a function to this module for each worksheet formula: see xlcpm/addin/shim.py.
' Python is handed the add-in, not the user's workbook: xlwings would look in that one for code to import.
Option Explicit

Private Function XLPy()
    #If Mac Then
        Err.Raise 1000, Description:="xlcpm: formulas need Excel for Windows. Press Live Sheet on the CPM tab instead."
    #Else
        Dim launcher As New xlwings
        Set XLPy = launcher.XLPy
    #End If
End Function
