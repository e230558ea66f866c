// The functions that every file of twins starts with. The compiler inlines them all.
import type { Dialect } from '../../model/dialect';
import { FAULT_CODES, RECORD } from '../../model/twins';
import { rangeOf } from '../../model/types';

export const RECORD_PARAM = 'record: *restrict mut i64';
export const I32_MAX = rangeOf('i32').max;

/** A pointer that was cast has its array's place, plus this for each byte of the array's element. */
export const CAST = 65536;
export const hasCasts = ({ minor }: Dialect): boolean => minor > 10;

/** An `i64` counter within this can take any step, and two can be subtracted. */
const FAR = 2n ** 61n;

/** Sums wrap, so adding the lowest `i64` to both sides makes a comparison unsigned. */
const ONE_BRANCH = 'at + lowest < starts + lowest';

export const prelude = (dialect: Dialect): string => `
func least(a: i64, b: i64) -> i64 {
    if a < b { return a }
    return b
}

func below(a: i64) -> i64 { return a - 1 }

func overruns(at: i64, lanes: i64, room: i64, array: i32, line: i64, ${RECORD_PARAM}) -> bool {
    let lowest: i64 = below(-${rangeOf('i64').max})
    let place: i32 = ${hasCasts(dialect) ? `array % ${CAST}` : 'array'}
    let starts: i64 = room + 1 - least(lanes, room + 1)
    if ${ONE_BRANCH} || lanes == 0 { return false }
    record[${RECORD.length}] = record[place]
    record[${RECORD.index}] = at
    if at >= 0 && at < record[place] { record[${RECORD.index}] = record[place] }
    record[${RECORD.array}] = to_i64(place)
    record[${RECORD.line}] = line
    record[${RECORD.fault}] = ${FAULT_CODES.index}
    return true
}

func lacks(lane: i64, lanes: i64, line: i64, ${RECORD_PARAM}) -> bool {
    if lane >= 0 && lane < lanes { return false }
    record[${RECORD.length}] = lanes
    record[${RECORD.index}] = lane
    record[${RECORD.line}] = line
    record[${RECORD.fault}] = ${FAULT_CODES.lane}
    return true
}

func within(low: i64, high: i64, lanes: i64, length: i64) -> bool {
    return low >= 0 && high <= least(length - lanes, ${I32_MAX})
}

func stays(value: i64) -> bool { return value >= -${I32_MAX} && value <= ${I32_MAX} }

func covers(first: i64, by: i64, last: i64, top: i64) -> bool {
    if first < 0 || first > top || !stays(by) { return false }
    return by * last <= top - first && by * last + first >= 0
}

func apart(low: i64, high: i64) -> i64 {
    if low > high || low < -${FAR} || high > ${FAR} { return -1 }
    if high - low > ${I32_MAX} { return -1 }
    return high - low
}

func active(count: i32, lanes: i32) -> i64 {
    if count < 0 { return to_i64(lanes) }
    return to_i64(min(count, lanes))
}

func traps(dividend: i64, divisor: i64, lowest: i64, line: i64, ${RECORD_PARAM}) -> bool {
    if divisor != 0 && (divisor != -1 || dividend != lowest) { return false }
    record[${RECORD.index}] = dividend
    record[${RECORD.line}] = line
    record[${RECORD.fault}] = ${FAULT_CODES.overflow}
    if divisor == 0 { record[${RECORD.fault}] = ${FAULT_CODES.division} }
    return true
}`;
