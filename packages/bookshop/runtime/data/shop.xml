<?xml version="1.0" encoding="UTF-8"?>
<StrolchModel>
  <!-- Where the steps of a delivery are done. config/StrolchPolicies.xml maps the keys to code. -->
  <Resource Id="validation" Name="Order desk" Type="Validation">
    <Policies>
      <Policy Type="ExecutionPolicy" Value="key:ValidationExecution"/>
    </Policies>
  </Resource>
  <Resource Id="stock" Name="Shelves" Type="Stock">
    <Policies>
      <Policy Type="ExecutionPolicy" Value="key:ConsumeExecution"/>
    </Policies>
  </Resource>
  <Resource Id="packaging" Name="Packing table" Type="Packaging">
    <Policies>
      <Policy Type="ExecutionPolicy" Value="key:PackagingExecution"/>
    </Policies>
  </Resource>
  <Resource Id="sending" Name="Post room" Type="Sending">
    <Policies>
      <Policy Type="ExecutionPolicy" Value="key:SendingExecution"/>
    </Policies>
  </Resource>

  <Resource Id="drop-old-carts" Name="Drop old carts" Type="StrolchJob">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="className" Name="Job" Type="String" Value="bookshop.DropOldCarts"/>
      <Parameter Id="mode" Name="Mode" Type="String" Value="Recurring"/>
      <Parameter Id="cron" Name="Cron" Type="String" Value="30 3 * * *"/>
    </ParameterBag>
  </Resource>
</StrolchModel>
