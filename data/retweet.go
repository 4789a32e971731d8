package data

import (
	"fmt"
	"unicode/utf8"
)

// A Retweet is one retweet or repost. Any ID may be empty, which means unknown.
// Both times are required, in milliseconds since the Unix epoch.
type Retweet struct {
	ID           string `json:"id,omitempty"`
	OriginalID   string `json:"original_id,omitempty"`
	Time         int64  `json:"time"`
	OriginalTime int64  `json:"original_time"`
	// UserID is the account that retweeted, and AuthorID the one that posted the
	// original. Account IDs are personal data.
	UserID   string `json:"user_id,omitempty"`
	AuthorID string `json:"author_id,omitempty"`
	// ParentID is the ID of the retweet through which the user saw the post, or
	// OriginalID if the user is known to have seen the post itself.
	ParentID string `json:"parent_id,omitempty"`
}

// linkColumns names the links of a retweet: the IDs that place it in a cascade.
// They are the only part of a stored row that can change, and only from empty.
var linkColumns = [linkCount]string{"user_id", "author_id", "parent_id"}

const linkCount = 3

// links returns r's links in the order of linkColumns.
func (r *Retweet) links() [linkCount]*string {
	return [linkCount]*string{&r.UserID, &r.AuthorID, &r.ParentID}
}

func (r *Retweet) check() error {
	for _, id := range [...]string{r.ID, r.OriginalID, r.UserID, r.AuthorID, r.ParentID} {
		if id != "" && !utf8.ValidString(id) {
			return fmt.Errorf("retweet %q of %q: an ID is not valid UTF-8", r.ID, r.OriginalID)
		}
	}
	if !validTime(r.Time) || !validTime(r.OriginalTime) {
		return fmt.Errorf("retweet %q of %q: a time is outside the years 1 to 9999", r.ID, r.OriginalID)
	}
	return nil
}
