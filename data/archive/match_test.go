package archive

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func TestMatching(t *testing.T) {
	set := &topicSet{byName: map[string]*topic{}}
	for _, name := range []string{
		"#Vote", "Café Society", "art", "AT&T", "$AAPL", "C++",
		"東京", "#地震", "Straße", "#İstanbul", "غزة", "❤️", "!!!",
	} {
		set.add(name, time.Time{})
	}
	for text, want := range map[string]string{
		"go #VOTE!":                         "#Vote",
		"vote #voters a#vote":               "",
		"RT @a: cut short #vote…":           "",
		"CAFE\u0301\n society.":             "Café Society",
		"#CaféSociety":                      "Café Society",
		"society café, cafe society":        "",
		"party @art https://t.co/art":       "",
		"Art's #art, and ＃ｖｏｔｅ":             "#Vote|art",
		"at&amp;t and $aapl":                "$AAPL|AT&T",
		"aapl in C":                         "",
		"c++ is back":                       "C++",
		"今日は東京で#地震 がありました":                  "#地震|東京",
		"#地震速報 京都":                          "",
		"STRASSE #istanbul":                 "#İstanbul|Straße",
		"في غزة اليوم ❤":                    "غزة|❤️",
		strings.Repeat("art ", 100) + "!!!": "art",
	} {
		var got []string
		for _, found := range set.match(content{text: text}) {
			got = append(got, found.Name)
		}
		if slices.Sort(got); strings.Join(got, "|") != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestRetweetOfTwoTopicsCountsForBoth(t *testing.T) {
	r, err := readText(t, Options{}, "retweet_id,original_id,text\n$RT,$OR,#vote café society\n$OR,$OR,other\n")
	dropped := []Drop{{Reason: "matching no topic", Count: 1}}
	if err != nil || r.delays() != "#Vote[1m0s] Café Society[1m0s]" || !slices.Equal(r.Dropped, dropped) {
		t.Error(r.delays(), r.Report, err)
	}
}
