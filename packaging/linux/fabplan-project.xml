<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-fabplan">
    <comment>Fabplan project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="fabplan"/>
    <generic-icon name="x-office-document"/>
    <glob pattern="*.fabplan"/>
  </mime-type>
</mime-info>
