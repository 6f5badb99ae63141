Option Explicit
Option Private Module

' The only module that reaches outside Excel: it loads xlwings' DLL, which starts one Python for all workbooks.
' Where that Python is comes from the user's registry, written at installation, and never from a workbook.

#If Win64 Then
    Private Const DLL_NAME As String = "xlwings64-{{xlwings_version}}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{{xlwings_version}}.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#Else
    Private Const DLL_NAME As String = "xlwings32-{{xlwings_version}}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{{xlwings_version}}.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr

Private Const START_IF_NEEDED As Long = 1
Private Const SHUT_DOWN As Long = -1

Private server As Variant
Private connected As Boolean
Private restarts As Long

Public Function EngineCall(ByVal functionName As String, ByVal arguments As Variant) As Variant
    If Not connected Then Connect
    EngineCall = server.CallUDF("{{udf_module}}", functionName, arguments)
End Function

Public Sub EngineStop()
    Dim unused As Variant

    On Error Resume Next
    server = Empty
    If connected Then XLPyDLLActivateAuto unused, ServerCommand(), SHUT_DOWN
    connected = False
    ' The DLL remembers a dead server by its command, so the next one needs another.
    restarts = restarts + 1
End Sub

Private Sub Connect()
    Dim dllPath As String

    If Len(Installed("Python")) = 0 Then Err.Raise vbObjectError + 1, , "Bestimate is not installed for this user"
    dllPath = Installed("Libraries") & "\" & DLL_NAME
    If LoadLibraryW(StrPtr(dllPath)) = 0 Then Err.Raise vbObjectError + 2, , "Windows did not load " & dllPath
    If XLPyDLLActivateAuto(server, ServerCommand(), START_IF_NEEDED) <> 0 Then Err.Raise vbObjectError + 3, , CStr(server)
    connected = True
End Sub

Private Function ServerCommand() As String
    ServerCommand = """" & Installed("Python") & """ -I -c ""import xlwings;xlwings.serve('$(CLSID)');" & CStr(restarts) & """"
End Function

Private Function Installed(ByVal key As String) As String
    Installed = GetSetting("Bestimate", "Engine", key, "")
End Function
