<?xml version="1.0" encoding="UTF-8"?>
<StrolchModel>
  <IncludeFile file="templates.xml"/>

  <Resource Id="first" Name="Look around in the inspector" Type="Task">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="priority" Name="Priority" Type="Integer" Value="1"/>
      <Parameter Id="done" Name="Done" Type="Boolean" Value="false"/>
    </ParameterBag>
  </Resource>
</StrolchModel>
