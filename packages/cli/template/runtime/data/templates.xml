<?xml version="1.0" encoding="UTF-8"?>
<StrolchModel>
  <!-- The Id of a template is the type of the elements that are made from it. -->
  <Resource Id="Task" Name="New task" Type="Template">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="priority" Name="Priority" Type="Integer" Value="1"/>
      <Parameter Id="done" Name="Done" Type="Boolean" Value="false"/>
    </ParameterBag>
  </Resource>
</StrolchModel>
