// Package aturi reads the account in the ID of a Bluesky post or repost. Such
// an ID is an address of the form at://ACCOUNT/COLLECTION/KEY.
package aturi

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"
)

const scheme = "at://"

// digestBytes makes a collision unlikely among all the posts there will ever be.
const digestBytes = 16

// Account returns the account that an address names, or "" for any other ID.
func Account(id string) string {
	rest, isAddress := strings.CutPrefix(id, scheme)
	if !isAddress {
		return ""
	}
	account, _, _ := strings.Cut(rest, "/")
	return account
}

// WithoutAccount returns a digest in place of an address, and any other ID as it
// is. Equal addresses give equal digests, so repeats can still be told, but the
// digests of one account's posts have nothing in common.
//
// It is not anonymous: whoever has the address can compute its digest.
func WithoutAccount(id string) string {
	if !strings.HasPrefix(id, scheme) {
		return id
	}
	digest := sha256.Sum256([]byte(id))
	return "sha256:" + hex.EncodeToString(digest[:digestBytes])
}
