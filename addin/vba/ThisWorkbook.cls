Option Explicit

Private WithEvents host As Application
Private described As Boolean

Private Sub Workbook_Open()
    Dim book As Workbook

    Set host = Application
    For Each book In Application.Workbooks
        host_WorkbookOpen book
    Next book
    If Not Application.ActiveWorkbook Is Nothing Then host_WorkbookActivate Application.ActiveWorkbook
End Sub

' Excel takes the help of functions only while some workbook is visible.
Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    If described Then Exit Sub
    described = True
    DescribeFunctions
    ThisWorkbook.Saved = True
End Sub

' A poll that is still due would make Excel open the add-in again.
Private Sub Workbook_BeforeClose(Cancel As Boolean)
    CancelRun
    EngineStop
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    Dim repaired As Long, failed As Long

    On Error Resume Next ' nothing here may stop a workbook from opening
    If Not Wb.IsAddin Then RepairBook Wb, repaired, failed
End Sub
