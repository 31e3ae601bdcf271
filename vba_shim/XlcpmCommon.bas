Attribute VB_Name = "XlcpmCommon"
' The add-in's settings, its timer, and the JSON in which every macro answers Python.
Option Explicit
Option Private Module

Private Const LONGEST_DIRECT_REPLY As Long = 255

Private filedReplies As Long
Private dueMacro As String
Private dueAt As Date

' Settings come from the add-in's own sheet, and never from a workbook or a file.
Public Function AddInSetting(ByVal key As String, ByVal fallback As String) As String
    Dim r As Long
    AddInSetting = fallback
    With ThisWorkbook.Worksheets(1)
        r = 1
        Do While .Cells(r, 1).Value <> ""
            If .Cells(r, 1).Value = key Then AddInSetting = .Cells(r, 2).Value
            r = r + 1
        Loop
    End With
End Function

Public Function InAddIn(ByVal macro As String) As String
    InAddIn = "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & macro
End Function

' There is one timer, so that none from an earlier click can cut in on a later one.
Public Sub RunLater(ByVal macro As String, ByVal seconds As Long)
    ' No result depends on the timer, and Excel refuses to cancel one that has run.
    On Error Resume Next
    If dueMacro <> "" Then Application.OnTime dueAt, dueMacro, Schedule:=False
    dueMacro = InAddIn(macro)
    dueAt = Now + TimeSerial(0, 0, seconds)
    Application.OnTime dueAt, dueMacro
End Sub

Public Function Quoted(ByVal words As String) As String
    Quoted = """" & Replace(Replace(words, "\", "\\"), """", "\""") & """"
End Function

Public Function Flag(ByVal truth As Boolean) As String
    If truth Then Flag = "true" Else Flag = "false"
End Function

' Joins once: adding to a string again and again would copy it each time.
Public Function Listed(ByVal items As Collection) As String
    Dim parts() As String, entry As Variant, i As Long
    Listed = "[]"
    If items.Count = 0 Then Exit Function
    ReDim parts(1 To items.Count)
    For Each entry In items
        i = i + 1
        parts(i) = entry
    Next entry
    Listed = "[" & Join(parts, ",") & "]"
End Function

' An error as an answer. Left unhandled, it would open the debugger.
' The reason may quote a cell, so the log of the click takes only the number and the place.
Public Function Failure(ByVal number As Long, ByVal reason As String, Optional ByVal place As String = "") As String
    Failure = Reply("{""error"":" & Quoted(reason) & ",""number"":" & number & _
        ",""place"":" & Quoted(place) & "}")
End Function

' Nothing says how long a macro's answer may be on a Mac, so a long one goes through a file in Excel's sandbox.
Public Function Reply(ByVal json As String) As String
    Reply = json
    #If Mac Then
        Dim fileName As String, fullName As String, channel As Integer
        Dim utf16() As Byte
        If Len(json) <= LONGEST_DIRECT_REPLY Then Exit Function
        ' If the file cannot be written, the answer goes directly after all.
        On Error GoTo failed
        filedReplies = filedReplies + 1
        fileName = "xlcpm-reply-" & filedReplies
        fullName = Environ("HOME") & "/" & fileName
        utf16 = json
        channel = FreeFile
        ' Output empties a file that was left behind, which Binary does not.
        Open fullName For Output As #channel
        Close #channel
        Open fullName For Binary As #channel
        Put #channel, , utf16
        Close #channel
        Reply = "{""file"":" & Quoted(fileName) & "}"
failed:
    #End If
End Function
