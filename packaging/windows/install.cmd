@echo off
rem Lets this folder's Fabplan open .fabplan files, for this user. "install --remove" takes that back.
set "classes=HKCU\Software\Classes"
if "%~1"=="--remove" (
    reg delete "%classes%\.fabplan" /f
    reg delete "%classes%\Fabplan.Project" /f
    exit /b
)
reg add "%classes%\.fabplan" /ve /d Fabplan.Project /f
reg add "%classes%\Fabplan.Project" /ve /d "Fabplan project" /f
reg add "%classes%\Fabplan.Project\DefaultIcon" /ve /d "\"%~dp0fabplan.exe\",0" /f
reg add "%classes%\Fabplan.Project\shell\open\command" /ve /d "\"%~dp0fabplan.exe\" \"%%1\"" /f
