<StrolchModel>
  <Resource Id="Product" Name="Product" Type="Template">
    <ParameterBag Id="relations" Name="Relations" Type="Relations">
      <Parameter Id="articles" Name="Articles" Type="StringList" Interpretation="Resource-Ref" Uom="Article" Value=""/>
    </ParameterBag>
  </Resource>
  <Resource Id="Article" Name="Article" Type="Template">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="price" Name="Price" Type="Float" Uom="CHF" Value="0"/>
    </ParameterBag>
    <ParameterBag Id="relations" Name="Relations" Type="Relations">
      <Parameter Id="product" Name="Product" Type="String" Interpretation="Resource-Ref" Uom="Product" Value=""/>
    </ParameterBag>
  </Resource>
  <Resource Id="Customer" Name="Customer" Type="Template">
    <ParameterBag Id="address" Name="Address" Type="Address">
      <Parameter Id="city" Name="City" Type="String" Value=""/>
    </ParameterBag>
  </Resource>
  <Order Id="Sale" Name="Sale" Type="Template">
    <ParameterBag Id="relations" Name="Relations" Type="Relations">
      <Parameter Id="customer" Name="Customer" Type="String" Interpretation="Resource-Ref" Uom="Customer" Value=""/>
      <Parameter Id="articles" Name="Articles" Type="StringList" Interpretation="Resource-Ref" Uom="Article" Value=""/>
    </ParameterBag>
  </Order>
</StrolchModel>
