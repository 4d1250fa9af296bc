export const VERSION = "jemi 0.1.0\n";

export const HELP = `Usage: jemi [FLAGS] TEMPLATE [VALUE...]
       jemi --rows [FLAGS] TEMPLATE < CSV

TEMPLATE is JSON with placeholders: $1 by position, \${name} by header.
In quotes each is text; bare, a number, true, false or null.
@1 and @{name} take any JSON value. $0 is the whole line.

  --rows           print a line of JSON for each CSV row on stdin
  --array          print the rows as one array
  --header         skip the first row
  --one-header     take no later line for a header
  --skip N         skip N lines before the header
  --units N        skip N rows after the header
  --comment PREFIX skip such lines
  --delimiter D    a character, tab, or space for runs of blanks
  --decimal-comma  read 21,5 as 21.5
  --encoding E     utf-8, windows-1252, utf-16le or utf-16be
  --trim           drop blanks around unquoted fields
  --null TEXT      read TEXT as null
  --set NAME=VALUE a constant for \${NAME}
  --strict         make a row that gets a warning a bad one
  --skip-bad       report bad rows and go on
  --indent [N]     indent by N spaces (2), or tab
  --ascii          escape all but ASCII
  --help, --version

Exit status: 1 for bad data, 2 for a bad template or flag.
`;
