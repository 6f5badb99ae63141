Option Explicit
Option Private Module

' Carries a formula to the engine and back. Python cannot return a cell error, so it returns a tagged text,
' which becomes a true error here; its message is kept by calling cell.

Private Const ERROR_TAG As String = "{{error_tag}}"
Private Const ERROR_VALUE As Long = 2015
Private Const ERROR_REF As Long = 2023
Private Const ERROR_NA As Long = 2042
Private Const SECONDS_BETWEEN_STARTS As Long = 20

Private messages As Collection
Private lastFailure As String
Private lastFailureAt As Date

' An argument as the engine takes it: values, never a Range.
Public Function Plain(Optional ByRef given As Variant) As Variant
    If IsMissing(given) Then
        Plain = Empty
    ElseIf Not IsObject(given) Then
        Plain = given
    ElseIf given.Areas.Count > 1 Then
        Plain = CVErr(ERROR_REF) ' Value2 would silently give the first area alone
    Else
        Plain = UsedRows(given).Value2
    End If
End Function

' A whole column is cut at the last used row, since a million blanks take seconds to send.
Private Function UsedRows(ByVal area As Object) As Object
    Dim used As Object, wanted As Long

    Set UsedRows = area
    If area.Rows.Count < 10000 Then Exit Function
    Set used = area.Worksheet.UsedRange
    wanted = used.Row + used.Rows.Count - area.Row
    If wanted < 2 Then wanted = 2
    If wanted < area.Rows.Count Then Set UsedRows = area.Resize(wanted)
End Function

Public Function DateSystem() As Double
    Dim cell As Object

    DateSystem = 1900
    Set cell = CallingCell()
    If cell Is Nothing Then Exit Function
    If cell.Worksheet.Parent.Date1904 Then DateSystem = 1904
End Function

Public Function CellResult(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim message As String, reached As Boolean, result As Variant

    result = Ask(functionName, arguments, message, reached)
    Remember CallingCell(), message
    If Len(message) = 0 Then
        CellResult = result
    ElseIf reached Then
        CellResult = CVErr(ERROR_VALUE)
    Else
        CellResult = CVErr(ERROR_NA)
    End If
End Function

' The engine's answer, or a message. An engine that has died is started again, once.
Public Function Ask(ByVal functionName As String, ByVal arguments As Variant, ByRef message As String, ByRef reached As Boolean) As Variant
    Dim result As Variant

    message = ""
    reached = False
    ' Without this pause, each of a thousand cells would wait for its own two failed starts.
    If Len(lastFailure) > 0 Then
        If DateDiff("s", lastFailureAt, Now) < SECONDS_BETWEEN_STARTS Then
            message = lastFailure
            Exit Function
        End If
    End If
    reached = Reaches(functionName, arguments, result, message)
    If Not reached Then reached = Reaches(functionName, arguments, result, message)
    lastFailure = message
    If Not reached Then
        lastFailureAt = Now
    ElseIf IsRefusal(result) Then
        message = Mid$(result, Len(ERROR_TAG) + 1)
    Else
        Ask = result
    End If
End Function

Private Function Reaches(ByVal functionName As String, ByVal arguments As Variant, ByRef result As Variant, ByRef message As String) As Boolean
    On Error GoTo Unreachable
    result = EngineCall(functionName, arguments)
    message = ""
    Reaches = True
    Exit Function
Unreachable:
    message = "The Bestimate engine stopped or does not start (" & Left$(Err.Description, 300) & "). Use Diagnose on the Bestimate tab."
    EngineStop
End Function

Private Function IsRefusal(ByRef result As Variant) As Boolean
    If VarType(result) = vbString Then IsRefusal = (Left$(result, Len(ERROR_TAG)) = ERROR_TAG)
End Function

Public Sub ForgetFailure()
    lastFailure = ""
End Sub

Private Function CellKey(ByVal cell As Object) As String
    CellKey = "[" & cell.Worksheet.Parent.Name & "]" & cell.Worksheet.Name & "!" & cell.Row & ":" & cell.Column
End Function

Private Sub Remember(ByVal cell As Object, ByVal message As String)
    If cell Is Nothing Then Exit Sub
    If messages Is Nothing Then Set messages = New Collection
    On Error Resume Next ' a Collection cannot be asked whether it has a key
    messages.Remove CellKey(cell)
    If Len(message) > 0 Then messages.Add message, CellKey(cell)
End Sub

' Why a cell shows an error; empty if it shows none.
Public Function MessageOf(ByVal area As Object) As String
    Dim cell As Object

    Set cell = area.Cells(1, 1)
    If Not IsError(cell.Value2) Then Exit Function
    If cell.HasArray Then Set cell = cell.CurrentArray.Cells(1, 1)
    MessageOf = "No Bestimate function has refused this cell since it was opened or moved. Recalculate with Ctrl+Alt+F9, or follow its precedents."
    On Error Resume Next
    MessageOf = messages.Item(CellKey(cell))
End Function

' Nothing when a macro, not a cell, is calling.
Private Function CallingCell() As Object
    On Error Resume Next
    If TypeName(Application.Caller) = "Range" Then Set CallingCell = Application.Caller
End Function

' MacroOptions can raise error 1004 in an add-in, and help is not worth a failure.
Public Sub Describe(ByVal functionName As String, ByVal summary As String, ByVal argumentHelp As Variant)
    On Error Resume Next
    Application.MacroOptions Macro:=functionName, Description:=summary, Category:="Bestimate", ArgumentDescriptions:=argumentHelp
End Sub
