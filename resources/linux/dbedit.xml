<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-dbedit-workbook">
    <comment>dbedit workbook</comment>
    <sub-class-of type="application/json"/>
    <icon name="dbedit"/>
    <glob pattern="*.dbedit"/>
  </mime-type>
</mime-info>
