Option Explicit
Option Private Module

' S2_RESULT reads files, whose change Excel cannot see. So it is volatile, and the end of a run calculates it.

Private refreshIsDue As Boolean

Public Sub RefreshResults()
    refreshIsDue = True
    RefreshIfDue
End Sub

' Excel refuses to calculate in Protected View, so this is tried again when a workbook is activated.
Public Sub RefreshIfDue()
    Dim book As Object, sheet As Object

    If Not refreshIsDue Then Exit Sub
    On Error GoTo Refused
    If Application.Calculation = xlCalculationManual Then
        ' The user has asked that nothing else be calculated.
        For Each book In Application.Workbooks
            For Each sheet In book.Worksheets
                CalculateResultsOn sheet
            Next sheet
        Next book
    Else
        Application.Calculate
    End If
    refreshIsDue = False
Refused:
End Sub

Private Sub CalculateResultsOn(ByVal sheet As Object)
    Dim formulas As Object, cell As Object

    On Error Resume Next ' SpecialCells raises an error when it finds none
    Set formulas = sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
    On Error GoTo 0
    If formulas Is Nothing Then Exit Sub
    For Each cell In formulas.Cells
        If InStr(1, cell.Formula, "S2_RESULT", vbTextCompare) > 0 Then CalculateAgain cell
        If InStr(1, cell.Formula, "S2_COMPARE", vbTextCompare) > 0 Then CalculateAgain cell
    Next cell
End Sub

' Excel calculates an array formula only as a whole.
Public Sub CalculateAgain(ByVal cell As Object)
    If cell.HasArray Then cell.CurrentArray.Calculate Else cell.Calculate
End Sub
