; fmdesk's installer, for the current user alone. packaging/make_installer.py defines
;   VERSION, OUTPUT, BUNDLE (the folder to install), ICON, KILOBYTES, and REMOVALS (a Delete line for each file).

Unicode true
!if /FileExists "${NSISDIR}/Stubs/lzma_solid-amd64-unicode"
  Target amd64-unicode  ; Debian's NSIS has this, which also runs where 32-bit programs do not.
!endif
SetCompressor /SOLID lzma
SetCompressorDictSize 32
RequestExecutionLevel user
ManifestDPIAware true

!include MUI2.nsh
!include LogicLib.nsh

!define WINDOW "$INSTDIR\fmdesk-window.exe"
!define CONSOLE "$INSTDIR\fmdesk.exe"
!define CLASSES "Software\Classes"
!define FILE_TYPE "fmdesk.Project"
!define APPS_ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\fmdesk"
!define EXIT_STILL_RUNNING 3

Name "fmdesk"
BrandingText "fmdesk ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\fmdesk"
InstallDirRegKey HKCU "${APPS_ENTRY}" "InstallLocation"

VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "fmdesk"
VIAddVersionKey "ProductVersion" "${VERSION}"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "FileDescription" "fmdesk setup"
VIAddVersionKey "LegalCopyright" "See THIRD-PARTY-NOTICES.txt"

!ifdef SIGN
  !finalize '${SIGN} "%1"' = 0
  !uninstfinalize '${SIGN} "%1"' = 0
!endif

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "This installs fmdesk ${VERSION} for you alone. It needs no administrator.$\r$\n$\r$\n\
  An earlier fmdesk is replaced. Your projects, backups and settings stay as they are."
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!define MUI_FINISHPAGE_RUN_TEXT "Start fmdesk"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the program. Your projects, backups and settings stay as they are."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; Windows lets nobody write to a program that is running, and half an upgrade would not start.
!macro RequireClosed PROGRAM
  ${DoWhile} ${FileExists} "${PROGRAM}"
    ClearErrors
    FileOpen $0 "${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${ExitDo}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "fmdesk is running. Close it, then press Retry." \
      /SD IDCANCEL IDCANCEL`
      SetErrorLevel ${EXIT_STILL_RUNNING}
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro RefreshFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section "Install"
  !insertmacro RequireClosed "${WINDOW}"
  !insertmacro RequireClosed "${CONSOLE}"
  ; The earlier version knows its own files. Any that were left could be loaded in place of the new ones.
  ${If} ${FileExists} "$INSTDIR\uninstall-fmdesk.exe"
    DetailPrint "Removing the earlier version"
    ExecWait '"$INSTDIR\uninstall-fmdesk.exe" /S _?=$INSTDIR'
  ${EndIf}

  SetOutPath "$INSTDIR"
  WriteUninstaller "$INSTDIR\uninstall-fmdesk.exe"
  File /r "${BUNDLE}\*"

  SetOutPath "$DOCUMENTS"  ; The shortcut's working folder, and that of a start from the last page.
  CreateShortcut "$SMPROGRAMS\fmdesk.lnk" "${WINDOW}"
  WriteRegStr HKCU "${CLASSES}\.fmdesk" "" "${FILE_TYPE}"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "fmdesk project"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" "${WINDOW},0"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"${WINDOW}" "%1"'
  !insertmacro RefreshFileTypes

  WriteRegStr HKCU "${APPS_ENTRY}" "DisplayName" "fmdesk"
  WriteRegStr HKCU "${APPS_ENTRY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${APPS_ENTRY}" "Publisher" "fmdesk"
  WriteRegStr HKCU "${APPS_ENTRY}" "DisplayIcon" "${WINDOW},0"
  WriteRegStr HKCU "${APPS_ENTRY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${APPS_ENTRY}" "UninstallString" '"$INSTDIR\uninstall-fmdesk.exe"'
  WriteRegStr HKCU "${APPS_ENTRY}" "QuietUninstallString" '"$INSTDIR\uninstall-fmdesk.exe" /S'
  WriteRegDWORD HKCU "${APPS_ENTRY}" "EstimatedSize" ${KILOBYTES}
  WriteRegDWORD HKCU "${APPS_ENTRY}" "NoModify" 1
  WriteRegDWORD HKCU "${APPS_ENTRY}" "NoRepair" 1
SectionEnd

Section "Uninstall"
  !insertmacro RequireClosed "${WINDOW}"
  !insertmacro RequireClosed "${CONSOLE}"
  ; File by file, so that a project saved in this folder stays.
  !include "${REMOVALS}"
  Delete "$INSTDIR\uninstall-fmdesk.exe"
  RMDir "$INSTDIR"

  Delete "$SMPROGRAMS\fmdesk.lnk"
  ReadRegStr $0 HKCU "${CLASSES}\.fmdesk" ""
  ${If} $0 == "${FILE_TYPE}"
    DeleteRegKey HKCU "${CLASSES}\.fmdesk"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
  DeleteRegKey HKCU "${APPS_ENTRY}"
  !insertmacro RefreshFileTypes
SectionEnd
