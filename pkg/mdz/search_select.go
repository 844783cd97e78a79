package mdz

import (
	"fmt"
	"slices"
	"time"

	"github.com/mdz/mdz/internal/input/jsonline"
	"github.com/mdz/mdz/internal/input/stamp"
	"github.com/mdz/mdz/internal/search"
	"github.com/mdz/mdz/internal/search/field"
)

func (q *Query) hasWindow() bool { return q.Since != "" || q.Until != "" }

func (q *Query) hasTests() bool { return q.hasWindow() || len(q.Where) > 0 }

// compileTests adds the times and the fields to a search.
func (q *Query) compileTests(out *search.Query) (err error) {
	out.AnyLine = slices.Contains(q.Patterns, "") && !q.WholeWords && !q.WholeLines && !q.Fuzzy
	if q.TimeField != "" {
		if out.TimeRules.Field, _, err = jsonline.CutPath(q.TimeField, ""); err != nil {
			return fmt.Errorf("the time field %.80q: %w", q.TimeField, err)
		}
	}
	if q.TimeFormat != "" {
		if out.TimeRules.Format, err = stamp.ParseFormat(q.TimeFormat); err != nil {
			return fmt.Errorf("the time format %.80q: %w", q.TimeFormat, err)
		}
	}
	if q.hasWindow() {
		if out.Window, err = q.window(time.Now()); err != nil {
			return err
		}
	}
	if len(q.Where) > 0 {
		if out.Fields, err = field.Compile(q.Where); err != nil {
			return err
		}
		out.Tests = append(out.Tests, out.Fields)
	}
	return nil
}

func (q *Query) window(now time.Time) (*stamp.Window, error) {
	since, err := stamp.ParseBound(q.Since, now)
	if err != nil {
		return nil, fmt.Errorf("since %.80q: %w", q.Since, err)
	}
	until, err := stamp.ParseBound(q.Until, now)
	if err != nil {
		return nil, fmt.Errorf("until %.80q: %w", q.Until, err)
	}
	zone, err := stamp.LocalZone()
	if err != nil {
		return nil, err
	}
	return stamp.NewWindow(since, until, zone, now)
}
