package chime

import (
	"context"
	"os"
	"os/exec"
	"runtime"
)

// Say speaks a few words by the system's own voice, and returns when they have
// been said. Where there is none it stays silent.
func Say(ctx context.Context, words string) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for _, command := range voices(words) {
		voice := exec.CommandContext(ctx, command[0], command[1:]...)
		voice.Env = append(os.Environ(), "SHADOWFIX_WORDS="+words)
		if voice.Run() == nil {
			return
		}
	}
}

func voices(words string) [][]string {
	switch runtime.GOOS {
	case "darwin":
		return [][]string{{"say", "--", words}}
	case "windows":
		return [][]string{{"powershell", "-NoProfile", "-Command",
			"Add-Type -AssemblyName System.Speech; (New-Object Speech.Synthesis.SpeechSynthesizer).Speak($env:SHADOWFIX_WORDS)"}}
	}
	return [][]string{{"spd-say", "--wait", "--", words}, {"espeak-ng", "--", words}, {"espeak", "--", words}}
}
