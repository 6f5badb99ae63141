Option Explicit
Option Private Module

' Excel saves a call to an add-in with that add-in's path, which differs from user to user, and it may not bind a
' bare name on opening. Both show as errors that entering the formula again cures.

Private Const ERROR_NAME As Long = 2029

Public Sub RepairBook(ByVal book As Object, ByRef repaired As Long, ByRef failed As Long)
    Dim sheet As Object, wasSaved As Boolean

    wasSaved = book.Saved
    RepointLinks book, repaired, failed
    For Each sheet In book.Worksheets
        RepairSheet sheet, repaired, failed
    Next sheet
    book.Saved = wasSaved
End Sub

Private Sub RepointLinks(ByVal book As Object, ByRef repaired As Long, ByRef failed As Long)
    Dim links As Variant, link As Variant

    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        If LCase$(Replace("\" & link, "/", "\")) Like "*\bestimate.xlam" And LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
            On Error Resume Next
            book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
            If Err.Number = 0 Then repaired = repaired + 1 Else failed = failed + 1
            On Error GoTo 0
        End If
    Next link
End Sub

Private Sub RepairSheet(ByVal sheet As Object, ByRef repaired As Long, ByRef failed As Long)
    Dim broken As Object, cell As Object

    On Error Resume Next ' SpecialCells raises an error when it finds none
    Set broken = sheet.UsedRange.SpecialCells(xlCellTypeFormulas, xlErrors)
    On Error GoTo 0
    If broken Is Nothing Then Exit Sub
    For Each cell In broken.Cells
        If IsUnbound(cell) Then
            If Entered(cell) Then repaired = repaired + 1 Else failed = failed + 1
        End If
    Next cell
End Sub

Private Function IsUnbound(ByVal cell As Object) As Boolean
    If Not IsError(cell.Value2) Then Exit Function
    If CLng(cell.Value2) <> ERROR_NAME Then Exit Function
    IsUnbound = UCase$(cell.Formula) Like "*S2_*(*" Or UCase$(cell.Formula) Like "*SMITHWILSONBRUTEFORCE(*"
End Function

' False on a protected sheet.
Private Function Entered(ByVal cell As Object) As Boolean
    On Error Resume Next
    If cell.HasArray Then
        cell.CurrentArray.FormulaArray = Bare(cell.FormulaArray)
    Else
        cell.Formula2 = Bare(cell.Formula2)
        If Err.Number = 438 Then ' before dynamic arrays, Excel has no Formula2
            Err.Clear
            cell.Formula = Bare(cell.Formula)
        End If
    End If
    Entered = (Err.Number = 0)
End Function

Private Function Bare(ByVal written As String) As String
    Bare = Replace(written, "_xludf.", "")
End Function
