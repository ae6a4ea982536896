<?xml version="1.0" encoding="UTF-8"?>
<Resource Id="kept" Name="Book kept" Type="Book">
  <Version Version="1" CreatedBy="agent" UpdatedBy="agent" Created="2026-12-20T02:06:15.871Z" Updated="2026-12-20T02:06:15.951Z" Deleted="false"/>
  <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
    <Parameter Id="quantity" Name="Quantity" Type="Integer" Value="2"/>
  </ParameterBag>
</Resource>
