package commandtest

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler/internal/standin"
)

func TestACheckSavesNoTokenTextOrAccount(t *testing.T) {
	t.Parallel()
	world := standin.NewWorld(standin.Spec{
		Start: time.Now().Add(-2 * time.Hour), Length: time.Hour, Topics: 1, Posts: 40, Retweets: 600, R: 2,
	})
	const account = "86753090"
	private := []string{account, "did:", "at://", "Synthetic text", "RT @", "ReadingWeek", "synthetic", "stand-in"}
	for _, topic := range world.Topics {
		for _, p := range append(topic.Retweets, topic.Posts...) {
			p.User = account + p.User
			private = append(private, fmt.Sprint(p.ID))
		}
	}
	// This service puts all that is private into its keys, its error and its headers.
	careless := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-"+account, account)
		w.Header().Set("Retry-After", account)
		w.WriteHeader(http.StatusBadRequest)
		fmt.Fprintf(w, `{"message":"did:example:%[1]s wrote Synthetic text","%[1]s":1,"did:example:a":1,%[2]q:1,`+
			`"Synthetic text":1,"users":{"synthetic":{"name":"Synthetic"}}}`, account, r.Header.Get("Authorization"))
	})
	for name, c := range map[string]struct {
		source  string
		service http.Handler
		has     string
	}{
		"x":                {"x", standin.NewX(world, standin.XOptions{}), `"$.data[].author_id": "digits"`},
		"bluesky":          {"bluesky", standin.NewBluesky(world, standin.Options{}), `"$.items[].linkRecord.did": "DID"`},
		"careless x":       {"x", careless, `"$.users.*.name": "string"`},
		"careless bluesky": {"bluesky", careless, `"$.*": "number"`},
	} {
		t.Run(name, func(t *testing.T) {
			server := httptest.NewServer(c.service)
			defer server.Close()
			out := filepath.Join(t.TempDir(), "shapes.json")
			cmd := exec.Command(build(t, "crawl"),
				"check", "--source", c.source, "--api-url", server.URL, "--budget", "1", "--out", out)
			cmd.Env = append(os.Environ(), "TAPDIP_X_TOKEN="+standin.Token)
			said, _ := cmd.CombinedOutput() // the careless service fails the check
			saved, err := os.ReadFile(out)
			if err != nil || !strings.Contains(string(saved), c.has) {
				t.Fatalf("%v: %s\nwant %s in %s", err, said, c.has, saved)
			}
			for _, secret := range private {
				if strings.Contains(string(saved), secret) {
					t.Errorf("%q is in %s", secret, saved)
				}
			}
		})
	}
}
