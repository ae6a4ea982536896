<?xml version="1.0" encoding="UTF-8"?>
<Activity Id="job" Name="Job" Type="Sample" TimeOrdering="Parallel">
  <Version Version="0" CreatedBy="agent" UpdatedBy="agent" Created="2026-12-20T02:06:15.871Z" Updated="2026-12-20T02:06:15.871Z" Deleted="false"/>
  <Activity Id="inner" Name="Inner" Type="Phase" TimeOrdering="Series">
    <Action Id="cut" Name="Cut" Type="Use" State="Planned" ResourceId="größe/1" ResourceType="Sample">
      <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
        <Parameter Id="n" Name="N" Type="Integer" Value="1"/>
      </ParameterBag>
      <ValueChange StateId="tags" Time="1970-01-01T00:00:00.001Z" Value="x" Type="StringSet" Inverse="true"/>
    </Action>
  </Activity>
</Activity>
