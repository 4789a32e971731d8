package bluesky

import "testing"

func TestAddressesOfFeeds(t *testing.T) {
	const refused = " "
	for link, want := range map[string]string{
		"/profile/a.example/feed/k":                          "a.example k",
		"https://bsky.app/profile/did:plc:a/feed/k/":         "did:plc:a k",
		"https://bsky.app/profile/did:plc:a/feed/k?ref=b/c":  "did:plc:a k",
		"https://bsky.app/profile/did%3Aplc%3Aa/feed/k#top":  "did:plc:a k",
		"at://did:plc:a/app.bsky.feed.generator/k":           "did:plc:a k",
		"/profile/did:web:a.example%3A8080/feed/k":           "did:web:a.example%3A8080 k",
		"/profile/did%3Aweb%3Aa.example%253A8080/feed/k":     "did:web:a.example%3A8080 k",
		"/profile/did%3Aplc%3Aa%2Fapp.bsky.feed.post/feed/k": refused,
		"/profile/%zz/feed/k":                                refused,
		"/search?q=/profile/a/feed/k":                        refused,
		"https://a.example/profile/a/feed/k":                 refused,
	} {
		owner, key, err := parseFeed(link)
		if got := owner + " " + key; got != want || (err != nil) != (want == refused) {
			t.Errorf("%s: %q, %v; want %q", link, got, err, want)
		}
	}
}
