<?xml version="1.0" encoding="UTF-8"?>
<StrolchModel>
  <Resource Id="Book" Name="Untitled book" Type="Template">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value=""/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="0"/>
    </ParameterBag>
  </Resource>
</StrolchModel>
