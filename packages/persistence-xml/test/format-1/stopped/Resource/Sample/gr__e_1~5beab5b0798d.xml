<?xml version="1.0" encoding="UTF-8"?>
<Resource Id="größe/1" Name="Every value" Type="Sample">
  <Version Version="0" CreatedBy="agent" UpdatedBy="agent" Created="2026-12-20T02:06:15.871Z" Updated="2026-12-20T02:06:15.871Z" Deleted="false"/>
  <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
    <Parameter Id="string" Name="String" Type="String" Value="a��" Exact="&quot;a\u0000\ud800&quot;"/>
    <Parameter Id="text" Name="Text" Type="Text">one&#13;
two</Parameter>
    <Parameter Id="boolean" Name="Boolean" Type="Boolean" Value="true"/>
    <Parameter Id="long" Name="Long" Type="Long" Value="9223372036854775807"/>
    <Parameter Id="float" Name="Float" Type="Float" Value="-0.0"/>
    <Parameter Id="date" Name="Date" Type="Date" Value="1969-12-31T23:59:59.995Z"/>
    <Parameter Id="duration" Name="Duration" Type="Duration" Value="P1MT2.5S"/>
    <Parameter Id="strings" Name="Strings" Type="StringList" Value="a;b, c" Exact="[&quot;a;b&quot;,&quot;c&quot;]"/>
    <Parameter Id="integers" Name="Integers" Type="IntegerList" Value="1"/>
    <Parameter Id="longs" Name="Longs" Type="LongList" Value="2"/>
    <Parameter Id="floats" Name="Floats" Type="FloatList" Value="NaN, 0.1"/>
    <Parameter Id="integer" Name="Integer" Type="Integer" Uom="kg" Hidden="true" Index="2" Value="-1"/>
  </ParameterBag>
  <ParameterBag Id="relations" Name="Relations" Type="Relations">
    <Parameter Id="book" Name="Book" Type="String" Interpretation="Resource-Ref" Uom="Book" Value="kept"/>
  </ParameterBag>
  <TimedState Id="load" Name="Load" Type="Float" Uom="t">
    <Value Time="1970-01-01T00:00:01.000Z" Value="1.5"/>
  </TimedState>
  <Policies>
    <Policy Type="Planning" Value="key:Simple"/>
  </Policies>
</Resource>
