@echo off
rem Opens palletloop's page on Windows. Double-click this file, or drop a workbook on it.
title palletloop
pushd "%~dp0"
if exist .venv\installed goto open

echo Installing palletloop in this folder. That happens once, and takes a few minutes.
set "is_new_enough=import sys; sys.exit(sys.version_info < (3, 11))"
set python=py -3
%python% -c "%is_new_enough%" >nul 2>nul
if errorlevel 1 set python=python
%python% -c "%is_new_enough%" >nul 2>nul
if errorlevel 1 goto no_python
%python% -m venv .venv
if errorlevel 1 goto failed
.venv\Scripts\python -m pip install --quiet --editable .
if errorlevel 1 goto failed
echo.>.venv\installed

:open
.venv\Scripts\python -m palletloop ui %*
if errorlevel 1 goto failed
exit /b 0

:no_python
echo palletloop needs Python 3.11 or later. Install it from https://www.python.org/downloads/ and try again.
:failed
pause
exit /b 1
