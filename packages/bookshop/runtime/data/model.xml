<?xml version="1.0" encoding="UTF-8"?>
<StrolchModel>
  <IncludeFile file="templates.xml"/>
  <IncludeFile file="shop.xml"/>
  <IncludeFile file="books.xml"/>
  <IncludeFile file="reports.xml"/>
</StrolchModel>
