package archive

import (
	"testing"

	"github.com/tapdip/tapdip/data"
)

func TestTheSyntheticMarkIsKept(t *testing.T) {
	for content, want := range map[string]bool{
		"retweet_id,original_id,synthetic\n$RT,$OR,true\n":                true,
		`{"retweet_id": "$RT", "original_id": "$OR", "synthetic": true}`:  true,
		`{"retweet_id": "$RT", "original_id": "$OR", "synthetic": false}`: false,
	} {
		var batch data.Batch
		t.Cleanup(func() { batch.Close() })
		if _, err := Read(t.Context(), &batch, []string{write(t, t.TempDir(), "rows", fill(content))}, oneTopic); err != nil {
			t.Fatal(err)
		}
		if got := batch.Topics()[0].Synthetic; got != want {
			t.Errorf("%s: synthetic is %v", content, got)
		}
	}
}
