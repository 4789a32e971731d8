package cli

import "testing"

func TestMessagesNameFlags(t *testing.T) {
	var app App
	app.NameFlags(FlagNames{"Options.Window": "--window", "Options.Method": "--method"})
	app.NameFlags(FlagNames{"Options.Method Paper": "--method paper"})
	for message, want := range map[string]string{
		"widen Options.Window, or not":               "widen --window, or not",
		"Options.Method Paper, or Options.Method":    "--method paper, or --method",
		"Options.WindowSize, GraphOptions.Window":    "Options.WindowSize, GraphOptions.Window",
		`"a \" Options.Window" needs Options.Window`: `"a \" Options.Window" needs --window`,
	} {
		if got := app.WithFlags(message); got != want {
			t.Errorf("WithFlags(%q) = %q, want %q", message, got, want)
		}
	}
}
