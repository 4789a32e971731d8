package archive

// A dialect is one tool's way of naming columns, where it adds to the common
// headers or means something else by one. It is known by its header for the
// original's ID.
type dialect struct {
	tool    string
	headers headers
	// beside, if set, lists headers of which the table must have one too.
	beside string
	// handles holds the headers for the retweeter and the author by handle. They
	// serve only if neither is given by ID, so that the two are never mixed.
	handles [sides]string
	// needsKind says that the original may be a quoted post, unless the kind says otherwise.
	needsKind bool
	// edges says that a post has a row for each account that it refers to. Only in
	// the row whose kind is a retweet is that account the author.
	edges bool
}

var dialects = []dialect{
	{
		tool:    "rtweet",
		headers: headers{originalIDColumn: "retweet_status_id", authorColumn: "retweet_user_id"},
		handles: [sides]string{"screen_name", "retweet_screen_name"},
	},
	{
		tool:    "twarc-csv",
		headers: headers{originalIDColumn: "referenced_tweets.retweeted.id", userColumn: "author_id"},
		handles: [sides]string{"author.username", "retweeted_username"},
	},
	{
		tool: "academictwitteR tidy",
		headers: headers{
			originalIDColumn: "sourcetweet_id",
			userColumn:       "author_id",
			authorColumn:     "sourcetweet_author_id",
		},
		handles:   [sides]string{"user_username"},
		needsKind: true,
	},
	{
		tool:      "twarc v1",
		headers:   headers{originalIDColumn: "retweet_or_quote_id", authorColumn: "retweet_or_quote_user_id"},
		handles:   [sides]string{"user_screen_name", "retweet_or_quote_screen_name"},
		needsKind: true,
	},
	{ // posts of API v2, flattened by any tool
		headers: headers{
			originalIDColumn: "referenced_tweets.id",
			userColumn:       "author_id",
		},
		needsKind: true,
	},
	{
		tool: "X account export",
		headers: headers{
			originalIDColumn:   "retweeted_status_id",
			timeColumn:         "timestamp",
			originalTimeColumn: "retweeted_status_timestamp",
		},
		beside: "retweeted_status_timestamp",
	},
	{
		tool: "X information operations",
		headers: headers{
			originalIDColumn: "retweet_tweetid",
			timeColumn:       "tweet_time",
			authorColumn:     "retweet_userid",
			textColumn:       "tweet_text",
		},
	},
	{
		tool: "NodeXL",
		headers: headers{
			idColumn:         "imported_id",
			originalIDColumn: "retweet_id",
			timeColumn:       "tweet_date_utc relationship_date_utc",
			userColumn:       "vertex_1",
			authorColumn:     "vertex_2",
			kindColumn:       "relationship",
			textColumn:       "tweet",
			hashtagsColumn:   "hashtags_in_tweet",
		},
		beside: "imported_id",
		edges:  true,
	},
	{
		tool:    "Hydrator",
		headers: headers{idColumn: "id", originalIDColumn: "retweet_id reweet_id"}, // older versions misspell it
		beside:  "retweet_screen_name user_screen_name tweet_url retweet_count",
		handles: [sides]string{"user_screen_name", "retweet_screen_name"},
	},
	{
		tool: "snscrape",
		headers: headers{
			originalIDColumn:   "retweetedTweet.id_str retweetedTweet.id",
			timeColumn:         "date",
			originalTimeColumn: "retweetedTweet.date",
			authorColumn:       "retweetedTweet.user.id_str retweetedTweet.user.id",
			textColumn:         "retweetedTweet.rawContent retweetedTweet.content rawContent content",
			hashtagsColumn:     "retweetedTweet.hashtags",
		},
	},
	{
		tool: "CooRTweet",
		headers: headers{
			idColumn:         "content_id",
			originalIDColumn: "object_id",
			timeColumn:       "timestamp_share",
			userColumn:       "account_id id_user",
		},
		beside: "content_id",
	},
}
