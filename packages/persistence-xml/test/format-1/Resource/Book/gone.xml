<?xml version="1.0" encoding="UTF-8"?>
<Resource Id="gone" Name="Item" Type="Book">
  <Version Version="2" CreatedBy="ann" UpdatedBy="ann" Created="2023-11-14T22:13:20.000Z" Updated="2023-11-14T22:13:20.000Z" Deleted="false"/>
  <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
    <Parameter Id="quantity" Name="Quantity" Type="Integer" Value="4"/>
  </ParameterBag>
</Resource>
