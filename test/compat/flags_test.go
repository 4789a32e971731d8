package compat

import (
	"regexp"
	"testing"
)

func checkFlags(t *testing.T, released, current tree) {
	for _, program := range []string{"crawl", "analyze", "solve"} {
		requireAll(t, flags(t, released, program), flags(t, current, program))
	}
}

var (
	flagLine    = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)( \S)?`)
	commandList = regexp.MustCompile(`(?s)\nCommands:\n(.*?)\n\n`)
	commandLine = regexp.MustCompile(`(?m)^  (\w\S*)`)
)

// flags lists every way to give a flag to a command or its subcommands, by their help.
func flags(t *testing.T, tr tree, command string) (uses []string) {
	help := string(tr.command(t, t.TempDir(), command+" --help"))
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		short, long, value := match[1], match[2], ""
		if match[3] != "" {
			value = " VALUE"
		}
		uses = append(uses, command+" "+long+value)
		if short != "" {
			uses = append(uses, command+" "+short+value)
		}
	}
	if list := commandList.FindStringSubmatch(help); list != nil {
		for _, match := range commandLine.FindAllStringSubmatch(list[1], -1) {
			uses = append(uses, flags(t, tr, command+" "+match[1])...)
		}
	}
	return uses
}
