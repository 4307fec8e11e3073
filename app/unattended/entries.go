package unattended

import (
	"fmt"
	"html"
	"path/filepath"
	"strings"
)

// mark is in each entry's text, since one file may serve either choice.
func (s Starter) mark(when When) string { return "Written by shadowfix autostart, for " + string(when) }

// entries returns the ways in which this system can start the room then, the one to use first.
func (s Starter) entries(when When) []entry {
	switch {
	case s.system == "linux" && when == Login && s.window:
		return []entry{s.desktopEntry(), s.userUnit(when)}
	case s.system == "linux" && when == Login:
		return []entry{s.userUnit(when), s.desktopEntry()}
	case s.system == "linux":
		return []entry{s.userUnit(when)}
	case s.system == "darwin" && when == Login:
		return []entry{s.launchAgent()}
	case s.system == "windows" && when == Login:
		return []entry{s.startupScript()}
	}
	return nil
}

// command returns the words of the command line, each spelled by quote.
func (s Starter) command(kiosk bool, quote func(string) string) string {
	words := []string{s.program, "serve", s.project}
	if kiosk {
		words = []string{s.program, s.project, "--kiosk"}
	}
	for i, word := range words {
		words[i] = quote(word)
	}
	return strings.Join(words, " ")
}

func quoting(oldNew ...string) func(string) string {
	return func(word string) string { return `"` + strings.NewReplacer(oldNew...).Replace(word) + `"` }
}

// desktopEntry follows the Desktop Entry Specification, by which a value is unescaped before it is unquoted.
func (s Starter) desktopEntry() entry {
	exec := s.command(true, quoting(`\`, `\\\\`, `"`, `\\"`, "`", "\\\\`", "$", `\\$`, "%", "%%"))
	return entry{path: filepath.Join(s.config, "autostart", s.name+".desktop"), text: fmt.Sprintf(`# %s.
[Desktop Entry]
Type=Application
Name=Shadowfix kiosk
Exec=%s
Terminal=false
`, s.mark(Login), exec)}
}

func (s Starter) userUnit(when When) entry {
	folder, unit := filepath.Join(s.config, "systemd", "user"), s.name+".service"
	exec := s.command(false, quoting(`\`, `\\`, `"`, `\"`, "$", "$$", "%", "%%"))
	return entry{path: filepath.Join(folder, unit), link: filepath.Join(folder, "default.target.wants", unit), text: fmt.Sprintf(`# %s.
[Unit]
Description=Shadowfix room %[2]s
StartLimitIntervalSec=0

[Service]
EnvironmentFile=-%%E/shadowfix/%[2]s.env
ExecStart=%[3]s $OPTIONS
Restart=always
RestartSec=5

[Install]
WantedBy=default.target
`, s.mark(when), s.name, exec)}
}

func (s Starter) launchAgent() entry {
	words := s.command(s.window, func(word string) string { return "<string>" + html.EscapeString(word) + "</string>" })
	return entry{path: filepath.Join(s.home, "Library", "LaunchAgents", s.name+".plist"), text: fmt.Sprintf(`<?xml version="1.0" encoding="UTF-8"?>
<!-- %s. -->
<plist version="1.0"><dict>
<key>Label</key><string>%s</string>
<key>ProgramArguments</key><array>%s</array>
<key>RunAtLoad</key><true/>
<key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
</dict></plist>
`, s.mark(Login), s.name, words)}
}

func (s Starter) startupScript() entry {
	return entry{
		path: filepath.Join(s.config, "Microsoft", "Windows", "Start Menu", "Programs", "Startup", s.name+".cmd"),
		text: fmt.Sprintf("@rem %s.\r\n@chcp 65001 >nul\r\n@start \"\" %s\r\n", s.mark(Login), s.command(s.window, quoting("%", "%%"))),
	}
}
