<a><si><t>Anna</t></si><sheetData><row><c r="B1" t="s"><v>0</v></c></row></sheetData><tbl><tr><tc><p><r><t>x</t><tab/></r><del author="y"><delText>z</delText></del></p></tc></tr></tbl></a>
