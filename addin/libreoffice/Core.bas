Option Explicit

' Hands each S2_ formula to the Python script beside the profile, which talks to the engine.

Global BestimateScript As Object

Function BestimateAsk(functionName As String, arguments As Variant) As Variant
    Dim reply As Variant, row As Variant, r As Long, c As Long, provider As Object

    If IsNull(BestimateScript) Then
        provider = GetDefaultContext().getValueByName("/singletons/com.sun.star.script.provider.theMasterScriptProviderFactory").createScriptProvider("")
        BestimateScript = provider.getScript("vnd.sun.star.script:bestimate_bridge.py$ask?language=Python&location=user")
    End If
    reply = BestimateScript.invoke(Array(functionName, arguments), Array(), Array())
    If IsEmpty(reply) Then
        ' A refusal. Calc shows an empty array as an error, which neither SUM nor IFERROR can miss.
        BestimateAsk = Array()
    ElseIf IsArray(reply) Then
        Dim cells(1 To UBound(reply) + 1, 1 To UBound(reply(0)) + 1) As Variant
        For r = 0 To UBound(reply)
            row = reply(r)
            For c = 0 To UBound(row)
                cells(r + 1, c + 1) = row(c)
            Next c
        Next r
        BestimateAsk = cells
    Else
        BestimateAsk = reply
    End If
End Function
