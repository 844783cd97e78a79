package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
)

func TestTheRareWordIsPastTheMiddleAndOccursAFewTimes(t *testing.T) {
	text := strings.Repeat("an everyday word, ", 40) + "one singleton " + strings.Repeat("a dirigible ", 3)
	if word, phrase := rareWord([]byte(text)); word != "dirigible" || phrase != "a dirigible" {
		t.Errorf("got %q and %q", word, phrase)
	}
}

func TestTheMadeUpLogHasARareIDOfEachShape(t *testing.T) {
	path := filepath.Join(t.TempDir(), "requests.log")
	if err := writeRequests(path, 100_000); err != nil {
		t.Fatal(err)
	}
	ids, err := rareIDs(path)
	text, readErr := os.ReadFile(path)
	absent := func(id string) bool { return !bytes.Contains(text, []byte(id)) }
	if err != nil || readErr != nil || len(ids) != len(idShapes) || slices.ContainsFunc(ids, absent) {
		t.Errorf("got %q, %v, %v", ids, err, readErr)
	}
}

func TestAPeerThatIsMissingOrSkippedIsNoted(t *testing.T) {
	b := bench{options: options{skipped: []string{"zstd -19", "xz"}}}
	left := b.available([]string{"zstd -19 -T2", xz, "no-such-program -9"})
	want := []string{"zstd -19 was left out.", "xz -6 was left out.", "no-such-program is not installed."}
	if len(left) > 0 || !slices.Equal(b.notes, want) {
		t.Errorf("%q is left, with the notes %q", left, b.notes)
	}
}

func TestTheMadeUpTrafficHasTheSameRequestsInBothForms(t *testing.T) {
	access, records := filepath.Join(t.TempDir(), "log"), filepath.Join(t.TempDir(), "jsonl")
	testkit.Check(t, writeTraffic(access, records, 200_000))
	address, err := fromMiddle(access, `(?m)^(\S+)`)
	testkit.Check(t, err)
	accessText, err := os.ReadFile(access)
	testkit.Check(t, err)
	recordsText, err := os.ReadFile(records)
	testkit.Check(t, err)
	inRecords := 0
	for line := range bytes.Lines(recordsText) {
		var record struct{ Client string }
		testkit.Check(t, json.Unmarshal(line, &record))
		if record.Client == address {
			inRecords++
		}
	}
	if inAccess := strings.Count("\n"+string(accessText), "\n"+address+" "); inAccess == 0 || inAccess != inRecords {
		t.Errorf("%s has %d lines, and %d records", address, inAccess, inRecords)
	}
}
