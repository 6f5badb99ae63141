Option Explicit
Option Private Module

' The ribbon's callbacks. Their names are prefixed, since Excel looks for them in every open workbook.

Public Sub BestimateLabel(control As IRibbonControl, ByRef label As Variant)
    label = Translated(control.ID)
End Sub

Public Sub BestimateTip(control As IRibbonControl, ByRef tip As Variant)
    tip = Translated(control.ID & "_tip")
End Sub

Public Sub BestimateStudy(control As IRibbonControl)
    StartRun control.Tag
End Sub

Public Sub BestimateCancel(control As IRibbonControl)
    If Not IsRunning() Then Inform Translated("nothing_running")
    CancelRun
End Sub

Public Sub BestimateNew(control As IRibbonControl)
    Dim reply As Variant

    If Service("template_path", Array(control.Tag), reply) Then MendQuietly Application.Workbooks.Add(CStr(reply))
End Sub

Public Sub BestimateImport(control As IRibbonControl)
    Dim chosen As Variant, code As String, reply As Variant

    chosen = Application.GetOpenFilename("EIOPA (*.zip;*.xlsx),*.zip;*.xlsx", 1, Translated("import"))
    If VarType(chosen) <> vbString Then Exit Sub
    code = InputBox(Translated("which_currency"), "Bestimate", "EUR")
    If Len(code) = 0 Then Exit Sub
    If Service("import_eiopa", Array(chosen, code, ExcelLanguage()), reply) Then Application.Workbooks.Add CStr(reply)
End Sub

Public Sub BestimateMap(control As IRibbonControl)
    Const PATTERNS As String = "*.csv;*.txt;*.tsv;*.rpt;*.xlsx;*.xlsm;*.xlsb;*.xls;*.ods"
    Dim chosen As Variant, reply As Variant

    chosen = Application.GetOpenFilename(Translated("data_files") & "," & PATTERNS, 1, Translated("map"), , True)
    If Not IsArray(chosen) Then Exit Sub
    If Service("map_files", chosen, reply) Then OpenFile CStr(reply)
End Sub

Private Sub OpenFile(ByVal filePath As String)
    On Error GoTo Failed
    Application.Workbooks.Open filePath
    Exit Sub
Failed:
    Warn Translated("open_failed") & vbLf & filePath & vbLf & Err.Description
End Sub

Public Sub BestimateExplain(control As IRibbonControl)
    Dim message As String

    If Not Application.ActiveCell Is Nothing Then
        message = MessageOf(Application.ActiveCell)
        If Len(message) = 0 Then message = NotesOn(Application.ActiveCell)
    End If
    If Len(message) = 0 Then message = Translated("no_error")
    Inform message
End Sub

' What the cell's formula passed over in its ranges, which the engine hears as it is calculated again.
Private Function NotesOn(ByVal selected As Object) As String
    Dim cell As Object, notes As Variant

    Set cell = selected
    On Error Resume Next ' before dynamic arrays, Excel has no SpillParent; and a sheet may hide its formulas
    If cell.HasSpill Then Set cell = cell.SpillParent
    If Not MayCallUs(cell.Formula) Then Exit Function
    If Not Service("start_listening", Array(), notes) Then Exit Function
    CalculateAgain cell
    If Not Service("notes_heard", Array(), notes) Then Exit Function
    If Len(notes) > 0 Then NotesOn = Translated("no_error") & vbLf & vbLf & notes
End Function

Public Sub BestimateRepair(control As IRibbonControl)
    Dim repaired As Long, failed As Long

    If Application.ActiveWorkbook Is Nothing Then
        Warn Translated("no_workbook")
    Else
        RepairBook Application.ActiveWorkbook, True, repaired, failed
        Inform Replace(Replace(Translated("repaired"), "{repaired}", CStr(repaired)), "{failed}", CStr(failed))
    End If
End Sub

Public Sub BestimateRestart(control As IRibbonControl)
    Dim reply As Variant

    If IsRunning() Then
        If MsgBox(Translated("restart_cancels"), vbYesNo + vbQuestion, "Bestimate") = vbNo Then Exit Sub
        CancelRun
    End If
    EngineStop
    If Service("describe_engine", Array(), reply) Then Inform Translated("restarted") & vbLf & reply(0)
End Sub

Public Sub BestimateDiagnose(control As IRibbonControl)
    Dim reply As Variant, message As String, reached As Boolean

    ForgetFailure
    reply = Ask("diagnose", Array(), message, reached)
    If Len(message) = 0 Then Inform CStr(reply) Else Warn message & vbLf & vbLf & Translated("unreachable")
End Sub

' Excel opens the browser, since one that the engine had started would end with the engine.
Public Sub BestimateHelp(control As IRibbonControl)
    Dim reply As Variant

    If Not Service("manual_path", Array(), reply) Then Exit Sub
    On Error GoTo Failed
    ThisWorkbook.FollowHyperlink CStr(reply)
    Exit Sub
Failed:
    Warn Translated("open_failed") & vbLf & reply
End Sub

' What a button asks of the engine. A refusal is shown, and gives False.
Public Function Service(ByVal serviceName As String, ByVal arguments As Variant, ByRef reply As Variant) As Boolean
    Dim message As String, reached As Boolean

    ForgetFailure
    reply = Ask(serviceName, arguments, message, reached)
    Service = Len(message) = 0
    If Len(message) > 0 Then Warn message
End Function

Public Sub Inform(ByVal message As String)
    MsgBox Shortened(message), vbInformation, "Bestimate"
End Sub

Public Sub Warn(ByVal message As String)
    MsgBox Shortened(message), vbExclamation, "Bestimate"
End Sub

' A message box cuts its text at about 1,024 characters, without a sign.
Private Function Shortened(ByVal message As String) As String
    If Len(message) > 1000 Then Shortened = Left$(message, 995) & " ..." Else Shortened = message
End Function

' As the setting language names it.
Public Function ExcelLanguage() As String
    If InFrench() Then ExcelLanguage = "fr" Else ExcelLanguage = "en"
End Function

Public Function InFrench() As Boolean
    Const INTERFACE_LANGUAGE As Long = 2
    Const FRENCH_OF_ANY_COUNTRY As Long = 12
    Dim languages As Object

    Set languages = Application.LanguageSettings
    InFrench = (languages.LanguageID(INTERFACE_LANGUAGE) And 1023) = FRENCH_OF_ANY_COUNTRY
End Function
