package crawler

import (
	"fmt"
	"slices"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/postid/aturi"
)

// A userChoice records whether a folder's crawl stores account ids. It is empty
// before the first run, and in version 1 of the state, which stored none.
type userChoice string

const (
	usersStored  userChoice = "stored"
	usersOmitted userChoice = "omitted"
)

// chooseUsers records Config.NoUsers in the state. A run that differs from the
// folder's earlier runs is refused, or else warned of.
func (c *crawl) chooseUsers() error {
	var rows, rowsWithIDs int
	for _, t := range c.writer.Dataset().Topics() {
		rows += t.Retweets
		rowsWithIDs += max(t.WithUser, t.WithAuthor)
	}
	earlier := c.state.Users
	stopsStoring := c.NoUsers && earlier != usersOmitted
	switch {
	case !c.NoUsers && earlier == usersOmitted:
		return fmt.Errorf("%s was crawled with Config.NoUsers; give it again, "+
			"or choose another folder to store account ids", c.Dir)
	case stopsStoring && c.terms.AccountsInIDs && rows > 0:
		// Under their digests, the same retweets would be stored a second time.
		return fmt.Errorf("%s already holds account ids, within the IDs of its %d retweets; "+
			"go on without Config.NoUsers, or choose another folder", c.Dir, rows)
	case stopsStoring && rowsWithIDs > 0:
		c.warn("from now on no account ids are stored, but %d retweets in %s keep theirs", rowsWithIDs, c.Dir)
	case !c.NoUsers && earlier == "" && c.crawledBefore():
		c.warn("%s was begun by a release that stored no users: its retweets so far have none, and new ones "+
			"get the account ids that the source gives, which are personal data; see Config.NoUsers", c.Dir)
	}
	c.state.Users = usersStored
	if c.NoUsers {
		c.state.Users = usersOmitted
	}
	return nil
}

// crawledBefore reports whether the folder holds a topic from an earlier run.
func (c *crawl) crawledBefore() bool {
	return slices.ContainsFunc(c.writer.Dataset().Topics(), func(t data.Topic) bool { return !t.Imported() })
}

// applyUserChoice takes the account ids out of a page's rows, under
// Config.NoUsers. Otherwise it warns, once a run, if the source gave none.
func (c *crawl) applyUserChoice(rows []data.Retweet) {
	if c.NoUsers {
		for i, r := range rows {
			rows[i] = data.Retweet{
				ID: aturi.WithoutAccount(r.ID), Time: r.Time,
				OriginalID: aturi.WithoutAccount(r.OriginalID), OriginalTime: r.OriginalTime,
				ParentID: aturi.WithoutAccount(r.ParentID),
			}
		}
		return
	}
	anyUser := slices.ContainsFunc(rows, func(r data.Retweet) bool { return r.UserID != "" })
	if len(rows) > 0 && !anyUser && !c.warnedOfNoUsers {
		c.warnedOfNoUsers = true
		c.warn("the service does not say who retweeted, or only at a further cost; " +
			"these retweets can measure r, but not a network")
	}
}
