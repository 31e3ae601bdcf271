Attribute VB_Name = "XlcpmDrawing"
' Brings sheets that Python has drawn in a scratch file into the user's workbook.
' A new result sheet is copied whole. An earlier one is emptied and refilled, never deleted, so that all
' that refers to it keeps working.
Option Explicit
Option Private Module

Private Const RESULT_PREFIX As String = "CPM "

Private copyName As String
Private lackingPictures As Collection
' The one sheet of the user's that this run may write, such as the baseline that they asked for.
Private ownSheet As String

Public Function OpenCopy(ByVal template As String) As String
    On Error GoTo failed
    copyName = Workbooks.Add(WithoutMacros(template)).Name
    OpenCopy = LastCopy()
    Exit Function
failed:
    OpenCopy = Failure(Err.Number, Err.Description)
End Function

Public Function LastCopy() As String
    LastCopy = Quoted(copyName)
End Function

' The last sheet of the scratch file lists the steps: a verb, a sheet's name, and up to four details.
' The answer lists the sheets that have lost a picture on the way.
Public Function DrawSheets(ByVal bookName As String, ByVal scratchFile As String) As String
    Dim book As Workbook, scratch As Workbook, before As Variant, steps As Variant, i As Long
    Dim place As String
    On Error GoTo failed
    Set lackingPictures = New Collection
    ownSheet = ""
    Set book = Workbooks(bookName)
    before = CurrentSettings()
    ' Esc raises an error, so that the settings are restored then, too.
    Application.EnableCancelKey = xlErrorHandler
    ApplySettings Array(False, False, False, xlCalculationManual, True)
    Set scratch = Workbooks.Open(Filename:=WithoutMacros(scratchFile), UpdateLinks:=0, ReadOnly:=True)
    With scratch.Worksheets(scratch.Worksheets.Count)
        steps = .Range("A1").Resize(.UsedRange.Rows.Count, 6).Value2
    End With
    book.Activate
    For i = 1 To UBound(steps, 1)
        place = steps(i, 1) & " " & steps(i, 2)
        TakeStep book, scratch, steps(i, 1), steps(i, 2), steps(i, 3), steps(i, 4), steps(i, 5), steps(i, 6)
    Next i
    DrawSheets = Reply(Listed(lackingPictures))
tidy:
    On Error Resume Next
    If Not scratch Is Nothing Then scratch.Close SaveChanges:=False
    If IsArray(before) Then ApplySettings before
    Exit Function
failed:
    DrawSheets = Failure(Err.Number, Err.Description, place)
    Resume tidy
End Function

Private Function WithoutMacros(ByVal fileName As String) As String
    If Right$(fileName, 5) <> ".xlsx" Then Err.Raise 5, Description:="xlcpm opens .xlsx files only"
    WithoutMacros = fileName
End Function

Private Function CurrentSettings() As Variant
    With Application
        CurrentSettings = Array(.ScreenUpdating, .DisplayAlerts, .EnableEvents, .Calculation, .CopyObjectsWithCells)
    End With
End Function

Private Sub ApplySettings(ByVal wanted As Variant)
    ' One setting that Excel refuses must not hold up the others.
    On Error Resume Next
    Application.CopyObjectsWithCells = wanted(4)
    Application.Calculation = wanted(3)
    Application.EnableEvents = wanted(2)
    Application.DisplayAlerts = wanted(1)
    Application.ScreenUpdating = wanted(0)
End Sub

Private Sub TakeStep(ByVal book As Workbook, ByVal scratch As Workbook, ByVal verb As String, _
        ByVal sheetName As String, ByVal a As String, ByVal b As String, ByVal c As String, ByVal d As String)
    Dim sheet As Worksheet
    If verb = "own" Then
        ownSheet = sheetName
        Exit Sub
    ElseIf Left$(sheetName, Len(RESULT_PREFIX)) <> RESULT_PREFIX And sheetName <> ownSheet Then
        Err.Raise 5, Description:=sheetName & " is no result sheet"
    End If
    If verb = "copy" Then
        AddSheet book, scratch.Worksheets(sheetName)
        Exit Sub
    End If
    Set sheet = book.Worksheets(sheetName)
    Select Case verb
        Case "keep": KeepCopy sheet, a, b, c
        Case "stamp": sheet.Names.Add Name:=a, RefersTo:=b, Visible:=False
        Case "name": sheet.Names.Add(Name:=a, RefersTo:=b).Comment = c
        Case "book name": book.Names.Add(Name:=a, RefersTo:=b).Comment = c
        Case "drop names": DropNames sheet, a, b
        Case "refill": Refill sheet, scratch.Worksheets(sheetName)
        Case "formula": EnterFormula sheet.Range(a), b
        Case "series": PointSeries sheet, CLng(a), CLng(b), c, d
        Case "group": GroupRows sheet.Range(a), CLng(b)
        Case "filter": AddFilter sheet.Range(a)
        Case "window": SetWindow sheet, sheet.Range(a), b = "gridlines"
        Case "page": SetPage sheet.PageSetup, Split(a), b, c, d
        Case "calculate": sheet.Calculate
        Case "show": sheet.Select
        Case Else: Err.Raise 5, Description:="unknown step: " & verb
    End Select
End Sub

' On a Mac, the workbook can change while Python works. Excel would give a second sheet of one name a number.
Private Sub AddSheet(ByVal book As Workbook, ByVal drawn As Worksheet)
    Dim other As Object
    For Each other In book.Sheets
        If StrComp(other.Name, drawn.Name, vbTextCompare) = 0 Then
            Err.Raise 5, Description:=drawn.Name & " was added meanwhile"
        End If
    Next other
    drawn.Copy After:=book.Sheets(book.Sheets.Count)
End Sub

' The copy is the user's from now on. All that refers to the sheet stays with the original.
Private Sub KeepCopy(ByVal sheet As Worksheet, ByVal keptName As String, ByVal stampName As String, ByVal stamp As String)
    Dim kept As Worksheet
    ' Only after a visible sheet is a copy sure to land right beside it.
    sheet.Visible = xlSheetVisible
    sheet.Select
    sheet.Copy After:=sheet
    Set kept = sheet.Parent.Sheets(sheet.Index + 1)
    kept.Name = keptName
    kept.Names.Add Name:=stampName, RefersTo:=stamp, Visible:=False
End Sub

' Names that stay are redefined in place, for the sake of the user's formulas.
Private Sub DropNames(ByVal sheet As Worksheet, ByVal ourComment As String, ByVal kept As String)
    Dim i As Long, bare As String
    For i = sheet.Names.Count To 1 Step -1
        With sheet.Names(i)
            bare = Mid$(.Name, InStrRev(.Name, "!") + 1)
            If .Visible Then
                If .Comment = ourComment And InStr(1, kept, "(" & bare & ")", vbTextCompare) = 0 Then .Delete
            End If
        End With
    Next i
End Sub

Private Sub Refill(ByVal sheet As Worksheet, ByVal drawn As Worksheet)
    Dim i As Long
    sheet.Visible = xlSheetVisible
    ' Select, unlike Activate, breaks up a group of sheets, which would share the edits.
    sheet.Select
    sheet.AutoFilterMode = False
    Unfold sheet
    sheet.Cells.Clear
    For i = sheet.Shapes.Count To 1 Step -1
        sheet.Shapes(i).Delete
    Next i
    CopyCellsAndShapes sheet, drawn
    If drawn.Tab.ColorIndex = xlColorIndexNone Then
        sheet.Tab.ColorIndex = xlColorIndexNone
    Else
        sheet.Tab.Color = drawn.Tab.Color
    End If
End Sub

' Clear leaves row groups alone, and shapes that land on folded rows would be squashed.
Private Sub Unfold(ByVal sheet As Worksheet)
    sheet.Cells.EntireRow.Hidden = False
    ' Microsoft does not say what this does on a sheet with no groups.
    On Error Resume Next
    sheet.Cells.ClearOutline
End Sub

' Nor does it say that groups travel with copied cells. Setting a level does no harm if they have.
Private Sub GroupRows(ByVal wholeRows As Range, ByVal level As Long)
    ' The results are sound without the groups.
    On Error Resume Next
    wholeRows.Worksheet.Outline.SummaryRow = xlSummaryAbove
    wholeRows.OutlineLevel = level
End Sub

Private Sub CopyCellsAndShapes(ByVal sheet As Worksheet, ByVal drawn As Worksheet)
    Dim one As Shape, total As Long, loose As New Collection, entry As Variant
    ' Only shapes that are tied to cells travel with them. Those of the network are tied already.
    For Each one In drawn.Shapes
        total = total + 1
        If one.Placement <> xlMoveAndSize Then
            loose.Add Array(total, one.Placement)
            one.Placement = xlMoveAndSize
        End If
    Next one
    drawn.Cells.Copy Destination:=sheet.Range("A1")
    If sheet.Shapes.Count < total Then
        lackingPictures.Add Quoted(sheet.Name)
        Exit Sub
    End If
    For Each entry In loose
        sheet.Shapes(entry(0)).Placement = entry(1)
    Next entry
End Sub

' Copied with its cell, a formula that names a sheet would refer to the scratch file.
Private Sub EnterFormula(ByVal cell As Range, ByVal formulaText As String)
    Dim code As String
    ' A cell formatted as text would keep the formula as text, and a general one takes its precedent's format.
    code = cell.NumberFormat
    If code = "@" Then cell.NumberFormat = "General"
    cell.Formula = formulaText
    If cell.NumberFormat <> code Then cell.NumberFormat = code
End Sub

' A chart that came with its cells still reads the scratch file.
Private Sub PointSeries(ByVal sheet As Worksheet, ByVal chartNumber As Long, ByVal number As Long, _
        ByVal x As String, ByVal y As String)
    If sheet.ChartObjects.Count < chartNumber Then Exit Sub
    With sheet.ChartObjects(chartNumber).Chart.SeriesCollection(number)
        .XValues = x
        .Values = y
    End With
End Sub

' Microsoft says that a Mac can filter a selection, but not a range.
Private Sub AddFilter(ByVal listing As Range)
    ' The results are sound without the arrows.
    On Error Resume Next
    listing.Worksheet.Select
    listing.Select
    If Err.Number = 0 Then Selection.AutoFilter
End Sub

Private Sub SetWindow(ByVal sheet As Worksheet, ByVal firstToScroll As Range, ByVal withGridlines As Boolean)
    sheet.Select
    With sheet.Parent.Windows(1)
        .View = xlNormalView
        .FreezePanes = False
        .Split = False
        .ScrollRow = 1
        .ScrollColumn = 1
        sheet.Range("A1").Select
        If firstToScroll.Row > 1 Or firstToScroll.Column > 1 Then
            .SplitRow = firstToScroll.Row - 1
            .SplitColumn = firstToScroll.Column - 1
            .FreezePanes = True
        End If
        .DisplayGridlines = withGridlines
    End With
End Sub

' Sets what can differ from run to run. The sheet brought its margins and footer when it was new.
' The layout is the orientation, and the number of pages across and down, where 0 leaves the number free.
Private Sub SetPage(ByVal setup As PageSetup, ByVal layout As Variant, ByVal area As String, _
        ByVal titleRows As String, ByVal titleColumns As String)
    ' With no printer installed, Excel refuses these settings. The results are sound without them.
    On Error Resume Next
    setup.PrintArea = area
    TalkToPrinter False
    setup.PrintTitleRows = titleRows
    setup.PrintTitleColumns = titleColumns
    setup.Orientation = IIf(layout(0) = "landscape", xlLandscape, xlPortrait)
    setup.Zoom = False
    setup.FitToPagesWide = IIf(layout(1) = "0", False, CLng(layout(1)))
    setup.FitToPagesTall = IIf(layout(2) = "0", False, CLng(layout(2)))
    TalkToPrinter True
End Sub

' Otherwise each setting is a slow talk with the printer driver.
Private Sub TalkToPrinter(ByVal wanted As Boolean)
    #If Mac Then
        ' No source says that a Mac has this switch.
    #Else
        Application.PrintCommunication = wanted
    #End If
End Sub
