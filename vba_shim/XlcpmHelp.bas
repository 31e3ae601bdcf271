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
    ' The file that the add-in is built from has hidden its window as well.
    ThisWorkbook.Windows(1).Visible = True
    DescribeFormulas
    ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = True
    If Not inFront Is Nothing Then inFront.Activate
    Application.ScreenUpdating = wasUpdating
End Sub

Private Sub DescribeFormulas()
    ' The build describes each formula here.
End Sub

Private Sub Describe(ByVal functionName As String, ByVal summary As String, ByVal arguments As Variant)
    Application.MacroOptions Macro:=InAddIn(functionName), Description:=summary, Category:="CPM", _
        ArgumentDescriptions:=arguments
End Sub

#End If
