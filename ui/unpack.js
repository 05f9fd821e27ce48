// The report is in the page with each distinct value once. analyzer/formats/report_html.c has the format.

/**
 * Values that are equal come out as one object, so nothing may change them or tell them apart by identity.
 * @param {(string | any[])[]} entries
 */
export function unpack(entries) {
    /** @type {any[]} */
    const values = [];
    for (const entry of entries) {
        if (typeof entry === 'string') {
            values.push(entry);
            continue;
        }
        const [keys, ...members] = entry.map((item) => typeof item === 'string' ? values[parseInt(item, 16)] : item);
        values.push(keys ? Object.fromEntries(members.map((member, index) => [keys[0][index], member])) : members);
    }
    return values[values.length - 1];
}
