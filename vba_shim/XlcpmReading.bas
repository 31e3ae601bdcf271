Attribute VB_Name = "XlcpmReading"
' Reads a workbook for Python: its sheets, stamps, values, formulas, number formats and looks.
' Each answer takes one call from Python, however many cells it speaks of.
Option Explicit
Option Private Module

Public Function Survey(ByVal bookName As String, ByVal stampName As String) As String
    Dim book As Workbook, sheet As Object, found As New Collection
    On Error GoTo failed
    Set book = Workbooks(bookName)
    For Each sheet In book.Sheets
        found.Add SheetFacts(sheet, stampName)
    Next sheet
    Survey = Reply("{""sheets"":" & Listed(found) & ",""active"":" & Quoted(book.ActiveSheet.Name) & _
        ",""date1904"":" & Flag(book.Date1904) & ",""protected"":" & Flag(book.ProtectStructure) & _
        ",""old_format"":" & Flag(book.Excel8CompatibilityMode) & "}")
    Exit Function
failed:
    Survey = Failure(Err.Number, Err.Description)
End Function

Private Function SheetFacts(ByVal sheet As Object, ByVal stampName As String) As String
    Dim hasCells As Boolean, stamp As String, isProtected As Boolean, hasTables As Boolean, defined As Object
    Dim hasComments As Boolean
    hasCells = (TypeName(sheet) = "Worksheet")
    If hasCells Then
        isProtected = sheet.ProtectContents Or sheet.ProtectDrawingObjects
        hasTables = sheet.ListObjects.Count + sheet.PivotTables.Count > 0
        hasComments = sheet.Comments.Count + ThreadedComments(sheet) > 0
        For Each defined In sheet.Names
            If defined.Name Like "*!" & stampName Then stamp = defined.RefersTo
        Next defined
    End If
    SheetFacts = "{""name"":" & Quoted(sheet.Name) & ",""hidden"":" & Flag(sheet.Visible <> xlSheetVisible) & _
        ",""has_cells"":" & Flag(hasCells) & ",""protected"":" & Flag(isProtected) & _
        ",""has_tables"":" & Flag(hasTables) & ",""has_comments"":" & Flag(hasComments) & _
        ",""stamp"":" & Quoted(stamp) & "}"
End Function

' An Excel before 365 has notes only.
Private Function ThreadedComments(ByVal sheet As Object) As Long
    On Error Resume Next
    ThreadedComments = sheet.CommentsThreaded.Count
End Function

' Whether the user has a workbook-wide name like this one, which still refers to something.
Public Function NameIsTaken(ByVal bookName As String, ByVal wanted As String, ByVal ourComment As String) As String
    Dim defined As Object
    On Error GoTo failed
    NameIsTaken = Flag(False)
    For Each defined In Workbooks(bookName).Names
        If StrComp(defined.Name, wanted, vbTextCompare) = 0 Then
            NameIsTaken = Flag(defined.Comment <> ourComment And InStr(defined.RefersTo, "#REF!") = 0)
        End If
    Next defined
    Exit Function
failed:
    NameIsTaken = Failure(Err.Number, Err.Description)
End Function

' Python does not fetch the values itself. On a Mac, Excel leaves error cells out of such a reply, so that their
' neighbours shift, or it crashes. On Windows, one number too large for its date format fails the whole range.
Public Function ReadSheet(ByVal bookName As String, ByVal sheetName As String) As String
    Dim area As Range
    On Error GoTo failed
    Set area = FilledPart(Workbooks(bookName).Worksheets(sheetName).UsedRange)
    ReadSheet = Reply("{""area"":" & Described(area, 1) & ",""rows"":" & EncodedRows(area.Value2) & "}")
    Exit Function
failed:
    ReadSheet = Failure(Err.Number, Err.Description)
End Function

' The row, column and text of each formula.
Public Function ReadFormulas(ByVal bookName As String, ByVal sheetName As String) As String
    Dim area As Range, found As New Collection
    On Error GoTo failed
    Set area = FilledPart(Workbooks(bookName).Worksheets(sheetName).UsedRange)
    ' A single cell would give no array.
    If area.Rows.Count = 1 Then Set area = area.Resize(2, area.Columns.Count)
    If IsNull(area.HasFormula) Or area.HasFormula Then FindFormulas area, found
    ReadFormulas = Reply(Listed(found))
    Exit Function
failed:
    ReadFormulas = Failure(Err.Number, Err.Description)
End Function

Private Sub FindFormulas(ByVal area As Range, ByVal found As Collection)
    Dim typed As Variant, held As Variant, r As Long, c As Long, above As Long, beside As Long
    typed = area.Formula
    held = area.Value2
    above = area.Row - 1
    beside = area.Column - 1
    For r = 1 To UBound(typed, 1)
        For c = 1 To UBound(typed, 2)
            If Left$(typed(r, c), 1) = "=" Then
                ' A text that only looks like a formula is its own value.
                If Encoded(held(r, c)) <> Quoted(typed(r, c)) Then
                    found.Add "[" & (above + r) & "," & (beside + c) & "," & Quoted(typed(r, c)) & "]"
                End If
            End If
        Next c
    Next r
End Sub

' Pairs of a row and its look, for the cells of a column that are not plain.
Public Function ReadLooks(ByVal bookName As String, ByVal sheetName As String, ByVal kind As String, _
        ByVal columnNumber As String, ByVal lastRow As String) As String
    Dim cell As Range, amount As Long, found As New Collection
    On Error GoTo failed
    For Each cell In Workbooks(bookName).Worksheets(sheetName).Cells(1, CLng(columnNumber)).Resize(CLng(lastRow), 1).Cells
        amount = Look(cell, kind)
        If amount > 0 Then found.Add "[" & cell.Row & "," & amount & "]"
    Next cell
    ReadLooks = Reply(Listed(found))
    Exit Function
failed:
    ReadLooks = Failure(Err.Number, Err.Description)
End Function

' These are documented for one row or one cell at a time.
Private Function Look(ByVal cell As Range, ByVal kind As String) As Long
    Select Case kind
        Case "level": Look = cell.EntireRow.OutlineLevel - 1
        Case "indent": If Not IsNull(cell.IndentLevel) Then Look = cell.IndentLevel
        Case "merged"
            With cell.MergeArea
                If .Rows.Count > 1 And .Row = cell.Row And .Column = cell.Column Then Look = .Row + .Rows.Count - 1
            End With
    End Select
End Function

' Describes the arguments of a formula: null for one that is no range.
Public Function DescribeArguments(ParamArray given() As Variant) As String
    Dim i As Long, found As New Collection
    For i = LBound(given) To UBound(given)
        If TypeName(given(i)) = "Range" Then
            found.Add Described(FilledPart(given(i).Areas(1)), given(i).Areas.Count)
        Else
            found.Add "null"
        End If
    Next i
    DescribeArguments = "{""ranges"":" & Listed(found) & ",""date1904"":" & Flag(CallerBook().Date1904) & "}"
End Function

Private Function CallerBook() As Workbook
    If TypeName(Application.Caller) = "Range" Then
        Set CallerBook = Application.Caller.Worksheet.Parent
    Else
        Set CallerBook = ActiveWorkbook
    End If
End Function

Private Function Described(ByVal area As Range, ByVal pieces As Long) As String
    Dim c As Long, formats As New Collection
    For c = 1 To area.Columns.Count
        FindFormats area.Cells(1, c).Resize(area.Rows.Count, 1), formats
    Next c
    Described = "{""sheet"":" & Quoted(area.Worksheet.Name) & ",""pieces"":" & pieces & _
        ",""top"":" & area.Row & ",""left"":" & area.Column & _
        ",""height"":" & area.Rows.Count & ",""width"":" & area.Columns.Count & _
        ",""formats"":" & Listed(formats) & "}"
End Function

Private Function FilledPart(ByVal whole As Range) As Range
    Set FilledPart = whole.Resize(Filled(whole, True), Filled(whole, False))
End Function

' How many rows or columns hold all the values. Formats alone can stretch a used range to the sheet's end,
' and Find would overwrite the settings of the user's Find dialog.
Private Function Filled(ByVal area As Range, ByVal downwards As Boolean) As Long
    Dim least As Long, most As Long, middle As Long, total As Double, part As Range
    total = Application.WorksheetFunction.CountA(area)
    least = 1
    If downwards Then most = area.Rows.Count Else most = area.Columns.Count
    Do While least < most
        middle = (least + most) \ 2
        If downwards Then
            Set part = area.Resize(middle, area.Columns.Count)
        Else
            Set part = area.Resize(area.Rows.Count, middle)
        End If
        If Application.WorksheetFunction.CountA(part) = total Then most = middle Else least = middle + 1
    Loop
    Filled = least
End Function

' Halves a column until each part that holds numbers has one format.
Private Sub FindFormats(ByVal part As Range, ByVal formats As Collection)
    Dim code As Variant, size As Long, half As Long
    If Application.WorksheetFunction.Count(part) = 0 Then Exit Sub
    code = part.NumberFormat
    size = part.Rows.Count
    If IsNull(code) Then
        half = size \ 2
        FindFormats part.Resize(half, 1), formats
        FindFormats part.Cells(half + 1, 1).Resize(size - half, 1), formats
    Else
        ' The add-in's own cells are General. A local word for that, such as Standaard, would pass for a date's code.
        If code = ThisWorkbook.Worksheets(1).Range("A1").NumberFormat Then code = "General"
        formats.Add "[" & part.Column & "," & part.Row & "," & size & "," & Quoted(code) & "]"
    End If
End Sub

Private Function EncodedRows(ByRef held As Variant) As String
    Dim r As Long, c As Long, parts() As String, encodedLines As New Collection
    If IsArray(held) Then
        ReDim parts(1 To UBound(held, 2))
        For r = 1 To UBound(held, 1)
            For c = 1 To UBound(held, 2)
                parts(c) = Encoded(held(r, c))
            Next c
            encodedLines.Add "[" & Join(parts, ",") & "]"
        Next r
    Else
        encodedLines.Add "[" & Encoded(held) & "]"
    End If
    EncodedRows = Listed(encodedLines)
End Function

' An error is its number in brackets. Str writes a point in every country, but no zero before it.
Private Function Encoded(ByVal held As Variant) As String
    Select Case VarType(held)
        Case vbEmpty: Encoded = "null"
        Case vbString: Encoded = Quoted(held)
        Case vbBoolean: Encoded = Flag(held)
        Case vbError: Encoded = "[" & CLng(held) & "]"
        Case Else: Encoded = Replace(Replace(Str$(held), " .", "0."), "-.", "-0.")
    End Select
End Function
