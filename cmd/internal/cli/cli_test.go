package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spf13/cobra"
)

// newTestCommand prints its settings, or fails as its topic says.
func newTestCommand(a *App) *cobra.Command {
	var topic, list, token string
	var once bool
	cmd := &cobra.Command{Use: "crawl", RunE: func(cmd *cobra.Command, _ []string) error {
		switch topic {
		case "fail":
			return errors.New("it broke")
		case "misuse":
			return Usagef("not like that")
		case "wait":
			return cmd.Context().Err()
		}
		return Print(a, topic, func(w io.Writer) { fmt.Fprint(w, topic, "|", list, "|", once, "|", token, "|", a.Seed) })
	}}
	cmd.Flags().StringVar(&topic, "topic", "", "")
	cmd.Flags().StringVar(&list, "list", "", "")
	cmd.Flags().BoolVar(&once, "once", false, "")
	a.Secret("x-token", &token)
	return cmd
}

func run(ctx context.Context, args ...string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	return Run(ctx, newTestCommand, args, &out, &errs), out.String(), errs.String()
}

func write(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestConfigFiles(t *testing.T) {
	utf16 := "\xff\xfe"
	for _, c := range "Topic: '007'\r\nlist: 1.5,2\r\nonce: true\r\nx-token: t\r\nrng-seed: 9\r\n" {
		utf16 += string(c) + "\x00"
	}
	for name, text := range map[string]string{
		"a.yaml": "topic: 007\nlist: [1.5, 2]\nonce: yes\nx_token: t\nrng-seed: 9\n",
		"b.yml": "\ufefftopic: other\nlist: 1.5,2\nonce: on\n" +
			"crawl:\n  topic: 007\n  x-token: t\n  rng_seed: 9\nsolve:\n  goal: 5\nanalyze:\n",
		"c.toml":     "topic = \"007\"\nlist = [1.5, 2]\nonce = true\n[crawl]\nx-token = \"t\"\nrng-seed = 9\n",
		"UTF16.YAML": utf16,
	} {
		status, out, errs := run(t.Context(), "--config", write(t, name, text))
		if status != 0 || out != "007|1.5,2|true|t|9" {
			t.Errorf("%s: %d, %q, %q", name, status, out, errs)
		}
	}
}

func TestFlagsBeatVariablesBeatConfig(t *testing.T) {
	t.Setenv("TAPDIP_CONFIG", write(t, "c.yaml", "topic: config\nlist: config\nonce: true\nx-token: config\n"))
	t.Setenv("TAPDIP_TOPIC", "variable")
	t.Setenv("TAPDIP_LIST", "variable")
	t.Setenv("TAPDIP_X_TOKEN", "variable")
	if _, out, _ := run(t.Context(), "--topic", "flag"); out != "flag|variable|true|variable|1" {
		t.Errorf("got %q", out)
	}
}

func TestExitStatus(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		args   []string
		status int
		stderr string
	}{
		{[]string{"--topic", "fail"}, 1, "crawl: error: it broke"},
		{[]string{"--topic", "wait"}, 1, "crawl: interrupted"},
		{[]string{"--topic", "misuse"}, 2, "crawl --help"},
		{[]string{"--x-token", "t"}, 2, "unknown flag"},
		{[]string{"--threads", "-1"}, 2, "--threads"},
		{[]string{"--config", write(t, "c.yaml", "topik: a\n")}, 2, `unknown key "topik"`},
		{[]string{"--config", write(t, "c.yaml", "crawl:\n  goal: a\n")}, 2, `unknown key "crawl.goal"`},
		{[]string{"--config", write(t, "c.yaml", "rng-seed: -1\n")}, 2, "c.yaml: invalid argument"},
		{[]string{"--config", write(t, "c.toml", "once = true\ntopic = a b\n")}, 2, "c.toml:2: "},
		{[]string{"--config", write(t, "c.yaml", "x-token=SECRET\n")}, 2, "line 1: expected"},
		{[]string{"--config", write(t, "c.yaml", "topic: a\nTopic: b\n")}, 2, "already defined"},
		{[]string{"--config", "c.ini"}, 2, ".toml"},
	} {
		status, out, errs := run(cancelled, c.args...)
		if status != c.status || out != "" || !strings.Contains(errs, c.stderr) || strings.Contains(errs, "SECRET") {
			t.Errorf("%q: %d, %q, %q", c.args, status, out, errs)
		}
	}
}

func TestTextCannotDriveTheTerminal(t *testing.T) {
	if _, out, _ := run(t.Context(), "--topic", "a\x1b[2Jb"); strings.Contains(out, "\x1b") {
		t.Errorf("got %q", out)
	}
	if _, out, _ := run(t.Context(), "--json", "--topic", "a\x1b<b"); out != `"a\u001b<b"`+"\n" {
		t.Errorf("got %q", out)
	}
}

func TestALogGetsProgressNowAndThen(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		a := &App{Stderr: &log, name: "solve"}
		for second := range int64(25) {
			a.Progress("sampling", second, 25)
			time.Sleep(time.Second)
		}
		if want := "solve: sampling: 40%\nsolve: sampling: 80%\n"; log.String() != want {
			t.Errorf("got %q, want %q", &log, want)
		}
	})
}
