package aturi

import "testing"

func TestAccountAndDigest(t *testing.T) {
	for _, c := range []struct{ id, account, without string }{
		// The digest is from sha256sum. Datasets hold it, so it must never change.
		{"at://did:example:a/app.bsky.feed.post/3l3qo2vuowo2b", "did:example:a", "sha256:1a3928ca6326f2279fa400c056d884a2"},
		{"1346889436626259968", "", "1346889436626259968"},
		{"", "", ""},
	} {
		if account, without := Account(c.id), WithoutAccount(c.id); account != c.account || without != c.without {
			t.Errorf("%q has the account %q, and is %q without it", c.id, account, without)
		}
	}
}
