Attribute VB_Name = "XlcpmHelp"
' Gives the formulas their help in the function wizard.
Option Explicit
Option Private Module

#If Mac Then
' A Mac has no formulas to describe.
#Else

Private described As Boolean

' The first click calls this. A macro that ran as Excel starts would make virus scanners suspect the file.
Public Sub OfferHelp()
    Dim inFront As Workbook, wasUpdating As Boolean
    If described Then Exit Sub
    described = True
    ' The help is not worth an error.
    On Error Resume Next
    Set inFront = ActiveWorkbook
    wasUpdating = Application.ScreenUpdating
    Application.ScreenUpdating = False
    ' MacroOptions refuses to edit a macro of a hidden workbook, which an add-in is.
    ThisWorkbook.IsAddin = False
    DescribeFormulas
    ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = True
    If Not inFront Is Nothing Then inFront.Activate
    Application.ScreenUpdating = wasUpdating
End Sub

Private Sub DescribeFormulas()
    Const TABLE As String = "The task list, with its header row."
    Const IDS As String = "The ID of an activity, or a range of IDs."
    Const START As String = "The project's first day. Without it, times are days from 0."
    Const HOLIDAYS As String = "A range of days off, or a Holidays table with its header row."
    Const CALENDARS As String = "A Calendars table with its header row."
    Dim ofProject As Variant, ofActivities As Variant
    ofProject = Array(TABLE, START, HOLIDAYS, CALENDARS)
    ofActivities = Array(TABLE, IDS, START, HOLIDAYS, CALENDARS)

    Describe "CPM_SCHEDULE", "The schedule of a task list: early and late times, and floats.", ofProject
    Describe "CPM_DURATION", "The project's duration in working days.", ofProject
    Describe "CPM_PATH", "The IDs on the critical path, with a column for each path.", ofProject
    Describe "CPM_ES", "The early start of each activity: a date if there is a start date.", ofActivities
    Describe "CPM_EF", "The early finish of each activity: a date if there is a start date.", ofActivities
    Describe "CPM_LS", "The late start of each activity: a date if there is a start date.", ofActivities
    Describe "CPM_LF", "The late finish of each activity: a date if there is a start date.", ofActivities
    Describe "CPM_FLOAT", "The total float of each activity in working days.", ofActivities
    Describe "CPM_MATRIX", "The project as a design structure matrix.", _
        Array(TABLE, """matrix"" (the default), ""working"" or ""slack"".")
    Describe "CPM_VARIANT", "The best choice among the alternatives of a task list.", _
        Array(TABLE, "The most that the project may cost.", "The most days that it may take.", _
        """cheapest"", ""fastest"", ""acceptable"", ""frontier"" or ""all"".")
    Describe "CPM_LOOPS", "The loops that maximum lags form, and the waits that they force.", ofProject
End Sub

Private Sub Describe(ByVal functionName As String, ByVal summary As String, ByVal arguments As Variant)
    Application.MacroOptions Macro:=InAddIn(functionName), Description:=summary, Category:="CPM", _
        ArgumentDescriptions:=arguments
End Sub

#End If
