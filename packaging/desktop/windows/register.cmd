@echo off
rem Puts fmdesk in this user's Start menu, and has it open .fmdesk files. With --remove, undoes that.
setlocal
set "PROGRAM=%~dp0fmdesk-window.exe"
set "CLASSES=HKCU\Software\Classes"
set "LINK=%APPDATA%\Microsoft\Windows\Start Menu\Programs\fmdesk.lnk"
if "%~1"=="--remove" goto remove

reg add "%CLASSES%\.fmdesk" /ve /d fmdesk.Project /f >nul || exit /b 1
reg add "%CLASSES%\fmdesk.Project" /ve /d "fmdesk project" /f >nul || exit /b 1
reg add "%CLASSES%\fmdesk.Project\DefaultIcon" /ve /d "%PROGRAM%,0" /f >nul || exit /b 1
powershell -NoProfile -Command "$q = [char]34; $key = 'HKCU:\Software\Classes\fmdesk.Project\shell\open\command'; New-Item $key -Force -Value ($q + $env:PROGRAM + $q + ' ' + $q + '%%1' + $q) | Out-Null; $link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:LINK); $link.TargetPath = $env:PROGRAM; $link.Save()" || exit /b 1
echo fmdesk is in the Start menu. If you move this folder, run this again.
exit /b 0

:remove
reg delete "%CLASSES%\.fmdesk" /f >nul 2>&1
reg delete "%CLASSES%\fmdesk.Project" /f >nul 2>&1
del "%LINK%" 2>nul
echo fmdesk is out of the Start menu. Projects, settings and backups are untouched.
