<?xml version="1.0" encoding="UTF-8"?>
<StrolchModel>
  <!-- What is on the shelves, with the books that are about to run out first. -->
  <Resource Id="stockReport" Name="Stock" Type="Report">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="objectType" Name="Rows" Type="String" Interpretation="Resource-Ref" Uom="Book" Value="Book"/>
    </ParameterBag>
    <ParameterBag Id="columns" Name="Columns" Type="Display">
      <Parameter Id="id" Name="Id" Index="1" Type="String" Uom="Book" Value="$id"/>
      <Parameter Id="title" Name="Title" Index="2" Type="String" Uom="Book" Value="$name"/>
      <Parameter Id="quantity" Name="Copies in stock" Index="3" Type="String" Uom="Book" Value="Bags/parameters/quantity"/>
    </ParameterBag>
    <ParameterBag Id="ordering" Name="Ordering" Type="Ordering">
      <Parameter Id="quantity" Name="Copies in stock" Index="1" Type="String" Uom="Book" Value="Bags/parameters/quantity"/>
      <Parameter Id="title" Name="Title" Index="2" Type="String" Uom="Book" Value="$name"/>
    </ParameterBag>
  </Resource>

  <!-- Copies sold per book, the best seller first. Each parameter in an order's bag "books" gives a row. -->
  <Resource Id="salesReport" Name="Copies sold per book" Type="Report">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="objectType" Name="Rows" Hidden="true" Type="String" Interpretation="Order-Ref" Uom="PurchaseOrder" Value="PurchaseOrder"/>
      <Parameter Id="dateRangeSel" Name="Date of the order" Type="String" Uom="PurchaseOrder" Value="$date"/>
      <Parameter Id="descending" Name="Descending" Type="Boolean" Value="true"/>
    </ParameterBag>
    <ParameterBag Id="joins" Name="Joins" Type="Joins">
      <Parameter Id="Book" Name="Book" Index="1" Type="String" Interpretation="Resource-Ref" Uom="Book" Value="PurchaseOrder:Bags/books"/>
      <Parameter Id="Account" Name="Customer" Index="2" Type="String" Interpretation="Resource-Ref" Uom="Account" Value="PurchaseOrder"/>
    </ParameterBag>
    <ParameterBag Id="columns" Name="Columns" Type="Display">
      <Parameter Id="title" Name="Title" Index="1" Type="String" Uom="Book" Value="$name"/>
      <!-- Unlike $id, $key is still there when the book has been removed. -->
      <Parameter Id="id" Name="Id" Index="2" Type="String" Uom="Book" Value="$key"/>
      <Parameter Id="copies" Name="Copies sold" Index="3" Type="String" Uom="Book" Value="$sum:$value"/>
      <Parameter Id="orders" Name="Orders" Index="4" Type="String" Uom="PurchaseOrder" Value="$count"/>
    </ParameterBag>
    <ParameterBag Id="ordering" Name="Ordering" Type="Ordering">
      <Parameter Id="copies" Name="Copies sold" Type="String" Uom="Book" Value="$sum:$value"/>
    </ParameterBag>
    <ParameterBag Id="withBooks" Name="Orders with books" Type="Filter">
      <Parameter Id="policy" Name="Policy" Type="String" Interpretation="ReportFilterPolicy" Uom="key:GreaterThan" Value="0"/>
      <Parameter Id="fieldRef" Name="Field" Type="String" Uom="Book" Value="$value"/>
    </ParameterBag>
  </Resource>
</StrolchModel>
