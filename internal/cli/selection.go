package cli

import (
	"errors"

	"github.com/spf13/pflag"

	"github.com/mdz/mdz/pkg/mdz"
)

// addSelectionFlags adds those that grep and cat share.
func addSelectionFlags(flags *pflag.FlagSet, q *mdz.Query) {
	add := func(target *string, name, kind, usage string) {
		flags.Var(&parsed{kind: kind, set: func(text string) error {
			if text == "" { // A script's unset variable must not open the window.
				return errors.New("it is empty")
			}
			*target = text
			return nil
		}}, name, usage)
	}
	add(&q.Since, "since", "TIME", "lines from '2026-03-04 10:10', @EPOCH or 2h ago on")
	add(&q.Until, "until", "TIME", "lines before that time")
	add(&q.TimeField, "time-field", "KEY", "the JSON key that holds a line's time")
	add(&q.TimeFormat, "time-format", "FORMAT", "how times are written, as for strftime")
	flags.StringArrayVar(&q.Where, "where", nil, "JSON lines that meet `KEY=VALUE`, or != < <= > >= ~")
}
