<?xml version="1.0" encoding="UTF-8"?>
<StrolchModel>
  <Resource Id="Book" Name="Book" Type="Template">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="quantity" Name="Copies" Type="Integer" Value="0"/>
      <Parameter Id="weight" Name="Weight" Type="Float" Uom="kg" Value="0"/>
      <Parameter Id="isbn" Name="ISBN" Type="Long" Value="0"/>
      <Parameter Id="inPrint" Name="In print" Type="Boolean" Value="true"/>
      <Parameter Id="blurb" Name="Blurb" Type="Text"/>
      <Parameter Id="published" Name="Published" Type="Date" Value="-"/>
      <Parameter Id="loan" Name="Loan" Type="Duration" Value="P14D"/>
      <Parameter Id="tags" Name="Tags" Type="StringList" Value=""/>
      <Parameter Id="years" Name="Years" Type="IntegerList" Value=""/>
      <Parameter Id="codes" Name="Codes" Type="LongList" Value=""/>
      <Parameter Id="prices" Name="Prices" Type="FloatList" Value=""/>
    </ParameterBag>
    <ParameterBag Id="cover" Name="Cover" Type="Part">
      <Parameter Id="quantity" Name="Hidden by the one in parameters" Type="String" Value=""/>
      <Parameter Id="colour" Name="In two bags" Type="String" Value=""/>
      <Parameter Id="it's a &quot;back\slash&quot;" Name="Ends */ a comment" Type="String" Value=""/>
    </ParameterBag>
    <ParameterBag Id="spine" Name="Spine" Type="Part">
      <Parameter Id="colour" Name="In two bags" Type="String" Value=""/>
    </ParameterBag>
    <ParameterBag Id="relations" Name="Relations" Type="Relations">
      <Parameter Id="author" Name="Author" Type="String" Interpretation="Resource-Ref" Uom="Book author" Value=""/>
      <Parameter Id="shelf" Name="Has no template" Type="String" Interpretation="Resource-Ref" Uom="Shelf" Value=""/>
    </ParameterBag>
  </Resource>
  <Resource Id="Book author" Name="Author" Type="Template">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="born" Name="Born" Type="Date" Value="-"/>
    </ParameterBag>
  </Resource>
  <Order Id="Sale" Name="Sale" Type="Template">
    <ParameterBag Id="relations" Name="Relations" Type="Relations">
      <Parameter Id="books" Name="Books" Type="StringList" Interpretation="Resource-Ref" Uom="Book" Value=""/>
      <Parameter Id="delivery" Name="Delivery" Type="String" Interpretation="Activity-Ref" Uom="Delivery" Value=""/>
    </ParameterBag>
  </Order>
  <Activity Id="Delivery" Name="Delivery" Type="Template" TimeOrdering="Series">
    <ParameterBag Id="relations" Name="Relations" Type="Relations">
      <Parameter Id="sale" Name="Sale" Type="String" Interpretation="Order-Ref" Uom="Sale" Value=""/>
    </ParameterBag>
  </Activity>
  <Order Id="Invoice" Name="Invoice" Type="Template">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="number" Name="Number" Type="String" Sequence="I-###" Optional="true"/>
      <Parameter Id="total" Name="Total" Type="Decimal" Required="true"/>
      <Parameter Id="price" Name="Also a column" Type="Decimal"/>
      <Parameter Id="due" Name="Due" Type="Day"/>
      <Parameter Id="terms" Name="Terms" Type="String" Choices="net;it's due" Optional="true"/>
      <Parameter Id="channel" Name="Channel" Type="String" Choices="mail;post" Value=""/>
      <Parameter Id="flags" Name="Flags" Type="StringList" Choices="paid;late" Value=""/>
    </ParameterBag>
    <ParameterBag Id="lines" Name="Lines" Type="Rows" Holds="Rows">
      <Parameter Id="book" Name="Book" Type="String" Interpretation="Resource-Ref" Uom="Book" Required="true"/>
      <Parameter Id="price" Name="Price" Type="Decimal" Required="true"/>
      <Parameter Id="note" Name="Note" Type="String" Optional="true"/>
    </ParameterBag>
  </Order>
  <Resource Id="b1" Name="No template" Type="Magazine"/>
</StrolchModel>
