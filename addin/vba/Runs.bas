Option Explicit
Option Private Module

' A study runs in a process of its own, on a copy of the workbook, and is polled once a second.

Private job As String

Public Sub StartRun(ByVal study As String)
    Dim book As Object, reply As Variant

    Set book = Application.ActiveWorkbook
    If Len(job) > 0 Then
        ResumePolling
        Warn Translated("already_running")
    ElseIf book Is Nothing Then
        Warn Translated("no_workbook")
    ElseIf Service("prepare_run", Array(book.Name), reply) Then
        If Copied(book, reply(0), reply(1)) Then
            If Service("start_run", Array(reply(0), study, book.FullName, ExcelLanguage()), reply) Then job = reply
            FollowRun
        End If
    End If
End Sub

Private Function Copied(ByVal book As Object, ByVal newJob As String, ByVal copyPath As String) As Boolean
    Dim cause As String, encrypted As Variant, ready As Boolean

    On Error GoTo Failed
    If Application.Calculation = xlCalculationManual Then
        If MsgBox(Translated("calculate_first"), vbYesNo + vbQuestion, "Bestimate") = vbYes Then Application.Calculate
    End If
    book.SaveCopyAs copyPath
    If Service("copy_is_encrypted", Array(newJob), encrypted) Then
        If encrypted Then ready = ValuesSent(book, newJob) Else ready = True
    End If
    If Not ready Then Abandon newJob
    Copied = ready
    Exit Function
Failed:
    cause = Err.Description
    Abandon newJob
    Warn Translated("copy_failed") & vbLf & cause
End Function

' If the engine is out of reach, the user has just been told so.
Private Sub Abandon(ByVal newJob As String)
    Dim message As String, reached As Boolean

    Ask "cancel_run", Array(newJob), message, reached
End Sub

' The reply is the state, a text to show, and the report's path.
Public Sub FollowRun()
    Dim reply As Variant

    If Len(job) = 0 Then Exit Sub
    If Not Service("poll_run", Array(job), reply) Then
        FinishRun
    ElseIf reply(0) = "running" Then
        ShowStatus reply(1)
        ResumePolling
    Else
        FinishRun
        If reply(0) = "done" Then RefreshResults
        If Len(reply(2)) > 0 Then OpenReport reply(2)
        If Len(reply(1)) > 0 Then Warn reply(1)
    End If
End Sub

Public Sub CancelRun()
    Dim unused As Variant

    If Len(job) = 0 Then Exit Sub
    Service "cancel_run", Array(job), unused
    FinishRun
End Sub

Public Function IsRunning() As Boolean
    IsRunning = Len(job) > 0
End Function

Private Sub FinishRun()
    job = ""
    StopAbandoned
    ResumePolling
End Sub

Public Sub OpenReport(ByVal reportPath As String)
    On Error GoTo Failed
    If IsOpen(Mid$(reportPath, InStrRev(Replace(reportPath, "/", "\"), "\") + 1)) Then
        Application.Workbooks.Add reportPath ' Excel holds one workbook of a name, so this opens a copy
    Else
        Application.Workbooks.Open reportPath
    End If
    Exit Sub
Failed:
    Warn Translated("open_failed") & vbLf & reportPath
End Sub

Private Function IsOpen(ByVal bookName As String) As Boolean
    Dim book As Object

    For Each book In Application.Workbooks
        If LCase$(book.Name) = LCase$(bookName) Then IsOpen = True
    Next book
End Function
