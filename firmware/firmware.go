// Package firmware holds the MicroPython program for a kit of ESP32 boards, so
// that the installed application can write it out. It is not for import.
package firmware

import _ "embed" // for Program

// Name is what MicroPython needs the file to be called, to run it at power-on.
const Name = "main.py"

// Program is the file's text.
//
//go:embed main.py
var Program string
