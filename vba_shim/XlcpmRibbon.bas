Attribute VB_Name = "XlcpmRibbon"
' Starts Python for a button, and answers it while it runs.
Option Explicit
Option Private Module

Private Const TITLE As String = "xlcpm"
Private Const NO_ANSWER As String = "Python ended without an answer."
Private Const SECONDS_ON_STATUS_BAR As Long = 15
Private Const SECONDS_TO_START As Long = 30

Private launcher As New xlwings
Private clickedBook As String
Private clickedAt As Date
Private unattended As Boolean
Private placeholder As Workbook
Private started As Boolean
Private finished As Boolean
Private lastTrouble As String

Public Sub OnClick(control As IRibbonControl)
    Press control.Tag, False
End Sub

' A click that opens no dialog, for "xlcpm doctor --excel".
Public Function Rehearse(ByVal button As String) As String
    Press button, True
    Rehearse = Verdict()
End Function

Private Sub Press(ByVal button As String, ByVal silently As Boolean)
    ' The word goes into a command line, and a shape in any workbook can call Rehearse.
    If button Like "*[!a-z0-9-]*" Then Exit Sub
    ' Nor may a formula press a button.
    If TypeName(Application.Caller) = "Range" Then Exit Sub

    On Error GoTo failed
    If IsBusy() Then
        Application.StatusBar = "xlcpm is still at work on your last click."
        Exit Sub
    End If
    clickedAt = Now
    unattended = silently
    started = False
    finished = False
    ' One that an unanswered click has left open is the user's by now.
    Set placeholder = Nothing
    If ActiveWorkbook Is Nothing Then
        If button <> "check" And button <> "import" And Not (button Like "new-*") Then
            GiveUp "No workbook is open for editing: open one with a task list, or press New."
            Exit Sub
        End If
        ' On Windows, Python finds Excel through the window of a workbook.
        Set placeholder = Workbooks.Add
        placeholder.Saved = True
    End If
    clickedBook = ActiveWorkbook.Name
    Application.StatusBar = "xlcpm is starting..."
    launcher.RunPython "from xlcpm.addin.buttons import press;press('" & button & "')"
    #If Mac Then
        ' Python runs in the background, and cannot tell of it if macOS keeps it from Excel.
        RunLater "CheckStarted", SECONDS_TO_START
    #Else
        If Not finished Then Finish "", NO_ANSWER
        OfferHelp
    #End If
    Exit Sub
failed:
    GiveUp "Excel could not start Python (" & Err.Description & "). Run ""xlcpm doctor"" in a terminal."
End Sub

' On a Mac, a double click would start two Pythons. The wait has an end, as the first may have been killed.
Private Function IsBusy() As Boolean
    IsBusy = Not finished And Abs(Now - clickedAt) < TimeSerial(0, 0, SECONDS_TO_START)
End Function

' xlwings' class calls this too, where it finds Python or its script gone.
Public Sub GiveUp(ByVal message As String)
    Finish "", message
    If Not unattended Then Tell message
End Sub

Public Function Tell(ByVal message As String) As String
    MsgBox message, vbExclamation, TITLE
    Tell = "null"
End Function

' Not in a box, which would shut out a Python that is merely slow.
Public Sub CheckStarted()
    If Not (started Or finished) Then Announce "Python has not answered. Run ""xlcpm doctor"" in a terminal."
End Sub

Public Function LastClick() As String
    started = True
    LastClick = Reply("{""book"":" & Quoted(clickedBook) & ",""unattended"":" & Flag(unattended) & _
        ",""version"":" & Quoted(AddInSetting("XLCPM_VERSION", "")) & _
        ",""shim"":" & Quoted(AddInSetting("XLCPM_SHIM", "")) & "}")
End Function

' The typed text, or null for Cancel.
Public Function Ask(ByVal question As String) As String
    Dim typed As Variant
    On Error GoTo failed
    typed = Application.InputBox(Prompt:=question, Title:=TITLE, Type:=2)
    If VarType(typed) = vbBoolean Then Ask = "null" Else Ask = Reply(Quoted(typed))
    Exit Function
failed:
    Ask = Failure(Err.Number, Err.Description)
End Function

' The path of a file to open or, given a name to suggest, of one to save. It is null for Cancel.
Public Function ChoosePlanFile(ByVal suggestion As String) As String
    Dim chosen As Variant
    On Error GoTo failed
    #If Mac Then
        ' Its dialogs take no filters of this form.
        If suggestion = "" Then
            chosen = Application.GetOpenFilename()
        Else
            chosen = Application.GetSaveAsFilename(suggestion)
        End If
    #Else
        If suggestion = "" Then
            chosen = Application.GetOpenFilename("P6 and MS Project (*.xer;*.xml;*.mpp),*.xer;*.xml;*.mpp")
        Else
            chosen = Application.GetSaveAsFilename(suggestion, _
                "MS Project (*.xml),*.xml,Primavera P6 (*.xer),*.xer,Web page (*.html),*.html")
        End If
    #End If
    If VarType(chosen) = vbBoolean Then ChoosePlanFile = "null" Else ChoosePlanFile = Reply(Quoted(chosen))
    Exit Function
failed:
    ChoosePlanFile = Failure(Err.Number, Err.Description)
End Function

Public Function ShowCell(ByVal bookName As String, ByVal sheetName As String, ByVal cellAddress As String) As String
    On Error GoTo failed
    Application.Goto Workbooks(bookName).Worksheets(sheetName).Range(cellAddress)
    ShowCell = "null"
    Exit Function
failed:
    ShowCell = Failure(Err.Number, Err.Description)
End Function

' Ends a click. The answer stays on the status bar for a while; the trouble is kept for Verdict.
Public Function Finish(ByVal answer As String, ByVal trouble As String) As String
    finished = True
    lastTrouble = trouble
    Finish = "null"
    On Error Resume Next
    ClearStatusBar
    If Not placeholder Is Nothing Then
        ' On a Mac, the user may have typed in it meanwhile.
        If placeholder.Saved And placeholder.Path = "" Then placeholder.Close SaveChanges:=False
    End If
    Set placeholder = Nothing
    If answer <> "" Then Announce answer
End Function

Private Sub Announce(ByVal message As String)
    Application.StatusBar = message
    RunLater "ClearStatusBar", SECONDS_ON_STATUS_BAR
End Sub

' What went wrong with the last click, or null while it runs.
Public Function Verdict() As String
    If finished Then Verdict = Reply(Quoted(lastTrouble)) Else Verdict = "null"
End Function

Public Sub ClearStatusBar()
    Application.StatusBar = False
End Sub

' On a Mac, xlwings calls this name if Python ends before it has reached xlcpm. It shows Python's error.
Public Sub CleanUp()
    If Not started Then Finish "", NO_ANSWER
    launcher.CleanUp
End Sub
