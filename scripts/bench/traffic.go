package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

const zstdThorough = "zstd -9 -T2"

// A trafficLog is a large log, its compressed files by compressor, and an address from its middle.
type trafficLog struct {
	path    string
	files   map[string]string
	address string
}

// trafficLogs returns an access log and its JSON form: those that were named, or else made-up ones. It does its work once.
func (b *bench) trafficLogs() (access, records *trafficLog, err error) {
	if b.access != nil {
		return b.access, b.records, nil
	}
	if b.accessLog == "" || b.jsonLog == "" {
		b.accessLog, b.jsonLog = b.in("access.log"), b.in("access.jsonl")
		if err := writeTraffic(b.accessLog, b.jsonLog, int64(b.logMB)*1e6/2); err != nil {
			return nil, nil, err
		}
	}
	if access, err = b.newTrafficLog(b.accessLog); err != nil {
		return nil, nil, err
	}
	if records, err = b.newTrafficLog(b.jsonLog); err != nil {
		return nil, nil, err
	}
	b.access, b.records = access, records
	return access, records, nil
}

func (b *bench) newTrafficLog(path string) (*trafficLog, error) {
	files, err := b.packedAll(path, mdzDefault, mdzIndexed, zstdFast)
	if err != nil {
		return nil, err
	}
	address, err := fromMiddle(path, `(?m)(?:^|"client":")((?:\d+\.){3}\d+)`)
	return &trafficLog{path, files, address}, err
}

// fromMiddle returns the group of an expression's first match in the whole lines past the middle of a file.
func fromMiddle(path, expression string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	sample, err := io.ReadAll(io.NewSectionReader(file, size(path)/2, 64<<10))
	_, lines, _ := strings.Cut(string(sample), "\n")
	found := regexp.MustCompile(expression).FindStringSubmatch(lines)
	if err = errors.Join(err, file.Close()); err != nil || found == nil {
		return "", errors.Join(err, fmt.Errorf("the middle of %s has nothing like %s", path, expression))
	}
	return found[1], nil
}

// search takes flags that are empty or end with a space.
func (l *trafficLog) search(compressor, flags, text string) contest {
	work := "grep " + flags + code(text) + " in " + filepath.Base(l.path)
	if compressor == mdzIndexed {
		work += ", with an index"
	}
	return l.againstRipgrep(work, words("mdz grep -F "+flags, text, l.files[compressor]), flags, text)
}

func (l *trafficLog) againstRipgrep(work string, mdz command, flags, text string) contest {
	return contest{work, mdz, []peer{
		{"rg, plain text", words("rg -F "+flags, text, l.path)},
		{"rg -z", words("rg -zF "+flags, text).on(l.files[zstdFast])},
	}}
}

// traffic packs, unpacks and searches two large logs.
func (b *bench) traffic() error {
	access, records, err := b.trafficLogs()
	if err != nil {
		return err
	}
	printHeader("Size of two large logs", "Log", "MB", "mdz, MB", "With --index", "mdz to xz -6", "mdz to zstd -3")
	var contests []contest
	for _, l := range []*trafficLog{access, records} {
		xzFile, err := b.packedSlowly(xz, l.path)
		if err != nil {
			return err
		}
		name, own := filepath.Base(l.path), l.files[mdzDefault]
		printRow(name, megabytes(l.path), megabytes(own), megabytes(l.files[mdzIndexed]), sizeRatio(own, xzFile), sizeRatio(own, l.files[zstdFast]))
		contests = append(contests, against("compress "+name, packer(mdzDefault, l.path), zstdThorough, packer(zstdThorough, l.path)))
		contests = append(contests, unpackingContests(" "+name, own, l.files[zstdFast])...)
	}
	return b.printContests("Against peers on two large logs", append(contests,
		records.search(mdzDefault, "", `"level":"error"`), records.search(mdzDefault, "-n ", `"level":"error"`),
		access.search(mdzDefault, "-c ", "Googlebot"), access.search(mdzDefault, "", `" 500 `),
		access.search(mdzDefault, "", access.address), records.search(mdzDefault, "", records.address),
		access.search(mdzIndexed, "", access.address), records.search(mdzIndexed, "", records.address)))
}

// questions asks the two large logs for a time window, and for fields.
func (b *bench) questions() error {
	access, records, err := b.trafficLogs()
	if err != nil {
		return err
	}
	window, tens, err := tenMinutesOf(access.path)
	if err != nil {
		return err
	}
	contests := []contest{
		access.againstRipgrep("ten minutes, with an index", window.on(access.files[mdzIndexed]), "", tens),
		access.againstRipgrep("ten minutes", window.on(access.files[mdzDefault]), "", tens),
		records.field("level=error", "level = 'error'"),
		records.field("client="+records.address, "client = '"+records.address+"'"),
		records.field("http.status>=500", "http.status >= 500"),
		records.field("ms>2000", "ms > 2000"),
	}
	if err := b.printContests("Time windows and fields", contests); err != nil || b.searchPlot == "" {
		return err
	}
	return b.plotSearch(records)
}

// tenMinutesOf returns a command that prints ten minutes from the middle of an access log, and how their times start.
func tenMinutesOf(path string) (window command, tens string, err error) {
	tens, err = fromMiddle(path, `\[(\d\d/\w+/\d+:\d\d:\d)\d:\d\d \+0000\]`)
	if err != nil {
		return nil, "", err
	}
	since, err := time.Parse(accessTime, tens+"0:00 +0000")
	return words("mdz cat --since", since.Format(time.RFC3339), "--until", since.Add(10*time.Minute).Format(time.RFC3339)), tens, err
}

// field sets --where against a condition in SQL.
func (l *trafficLog) field(where, condition string) contest {
	return against(code(where), words("mdz cat --where", where, l.files[mdzDefault]), "duckdb, on the .zst", l.duckDB(condition))
}

func (l *trafficLog) duckDB(condition string) command {
	if l.files[zstdFast] == "" {
		return nil
	}
	return words("duckdb -list -noheader -c", fmt.Sprintf("SELECT * FROM read_json('%s', format = 'newline_delimited') WHERE %s", l.files[zstdFast], condition))
}
