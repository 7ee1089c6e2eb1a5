//! Dates, times and durations. `oxsdatatypes` reads and writes them; in between they are plain
//! numbers, which compare in a few instructions.

use std::fmt;
use std::sync::LazyLock;

use oxsdatatypes::{Date, DateTime, DayTimeDuration, Decimal, Time, TimezoneOffset, YearMonthDuration};

const ATTOS_PER_SECOND: u64 = 1_000_000_000_000_000_000;
const DAY: i64 = 86_400;
/// About three billion years. Nothing is let beyond it, so no sum of two values overflows.
const LARGEST: i64 = 100_000_000_000_000_000;

/// A length of time: whole seconds rounded down, and a fraction in 10⁻¹⁸ s.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Seconds {
    whole: i64,
    attos: u64,
}

impl Seconds {
    pub fn parse(text: &str) -> Option<Self> {
        // The library accepts `P1DT`, and years or months of zero.
        let days = text.split('T').next()?;
        (!text.ends_with('T') && !days.contains(['Y', 'M'])).then(|| Self::from_xsd(text.parse().ok()?))?
    }

    fn checked(whole: i64, attos: u64) -> Option<Self> {
        (-LARGEST..=LARGEST).contains(&whole).then_some(Self { whole, attos })
    }

    fn from_xsd(duration: DayTimeDuration) -> Option<Self> {
        let attos = i128::from_be_bytes(duration.as_seconds().to_be_bytes());
        let whole = attos.div_euclid(ATTOS_PER_SECOND.into());
        Self::checked(whole.try_into().ok()?, (attos - whole * i128::from(ATTOS_PER_SECOND)).try_into().ok()?)
    }

    fn to_xsd(self) -> DayTimeDuration {
        let attos = i128::from(self.whole) * i128::from(ATTOS_PER_SECOND) + i128::from(self.attos);
        DayTimeDuration::new(Decimal::from_be_bytes(attos.to_be_bytes()))
    }

    /// The whole seconds and the fraction.
    pub fn parts(self) -> (i64, u64) {
        (self.whole, self.attos)
    }

    pub fn negated(self) -> Self {
        match self.attos {
            0 => Self { whole: -self.whole, attos: 0 },
            attos => Self { whole: -self.whole - 1, attos: ATTOS_PER_SECOND - attos },
        }
    }

    fn plus(self, other: Self) -> Option<Self> {
        let attos = self.attos + other.attos;
        let carry = attos >= ATTOS_PER_SECOND;
        Self::checked(self.whole + other.whole + i64::from(carry), if carry { attos - ATTOS_PER_SECOND } else { attos })
    }

    fn within_a_day(self) -> Self {
        Self { whole: self.whole.rem_euclid(DAY), ..self }
    }
}

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_xsd().fmt(f)
    }
}

pub fn parse_months(text: &str) -> Option<i64> {
    let duration: YearMonthDuration = (!text.contains(['D', 'T'])).then(|| text.parse().ok())??;
    duration
        .years()
        .checked_mul(12)?
        .checked_add(duration.months())
        .filter(|months| (-LARGEST..=LARGEST).contains(months))
}

pub fn write_months(months: i64, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, "{}", YearMonthDuration::new(months))
}

/// A dateTime; a date, as its first instant; or a time, as an instant of 1970-01-01.
///
/// One without a time zone counts as UTC, which is Trilby's implicit zone (§A.3.8).
#[derive(Debug, Clone, Copy)]
pub struct Moment {
    since_epoch: Seconds,
    /// Minutes east of UTC.
    zone: Option<i16>,
}

/// 1970-01-01T00:00:00, without a zone and in UTC.
static EPOCHS: LazyLock<Option<(DateTime, DateTime)>> =
    LazyLock::new(|| Some(("1970-01-01T00:00:00".parse().ok()?, "1970-01-01T00:00:00Z".parse().ok()?)));

fn epoch(zoned: bool) -> Option<DateTime> {
    EPOCHS.map(|(unzoned, utc)| if zoned { utc } else { unzoned })
}

/// XML Schema 1.0 has no year 0000, though the library does.
fn has_a_year(text: &str) -> bool {
    !text.trim_start_matches('-').starts_with("0000")
}

impl Moment {
    pub fn from_unix(since_epoch: std::time::Duration) -> Option<Self> {
        let attos = u64::from(since_epoch.subsec_nanos()) * 1_000_000_000;
        Some(Self { since_epoch: Seconds::checked(since_epoch.as_secs().try_into().ok()?, attos)?, zone: Some(0) })
    }

    pub fn parse_date_time(text: &str) -> Option<Self> {
        has_a_year(text).then(|| Self::from_xsd(text.parse().ok()?))?
    }

    pub fn parse_date(text: &str) -> Option<Self> {
        has_a_year(text).then(|| Self::from_xsd(text.parse::<Date>().ok()?.try_into().ok()?))?
    }

    pub fn parse_time(text: &str) -> Option<Self> {
        Self::parse_date_time(&format!("1970-01-01T{text}")).map(Self::time)
    }

    fn from_xsd(value: DateTime) -> Option<Self> {
        let zone = value.timezone_offset().map(|zone| i16::from_be_bytes(zone.to_be_bytes()));
        Some(Self { since_epoch: Seconds::from_xsd(value.checked_sub(epoch(zone.is_some())?)?)?, zone })
    }

    fn to_xsd(self) -> Result<DateTime, fmt::Error> {
        let zone = self.zone.map(TimezoneOffset::new).transpose().map_err(|_| fmt::Error)?;
        let value =
            epoch(zone.is_some()).and_then(|epoch| epoch.checked_add_day_time_duration(self.since_epoch.to_xsd()));
        value.and_then(|value| value.adjust(zone)).ok_or(fmt::Error)
    }

    pub fn write_date_time(self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.to_xsd()?)
    }

    pub fn write_date(self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Date::try_from(self.to_xsd()?).map_err(|_| fmt::Error)?)
    }

    pub fn write_time(self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Time::from(self.to_xsd()?))
    }

    /// Its place on the time line, by which moments are compared.
    #[inline]
    pub fn instant(self) -> Seconds {
        self.since_epoch
    }

    fn offset(self) -> i64 {
        i64::from(self.zone.unwrap_or(0)) * 60
    }

    /// Days since the epoch, on the calendar of its own zone.
    fn local_day(self) -> i64 {
        (self.since_epoch.whole + self.offset()).div_euclid(DAY)
    }

    pub fn in_utc(self) -> Self {
        Self { zone: self.zone.map(|_| 0), ..self }
    }

    /// As [`Self::in_utc`], but one that has no zone is given it.
    pub fn zoned_utc(self) -> Self {
        Self { zone: Some(0), ..self }
    }

    pub fn date(self) -> Self {
        Self { since_epoch: Seconds { whole: self.local_day() * DAY - self.offset(), attos: 0 }, ..self }
    }

    pub fn time(self) -> Self {
        Self {
            since_epoch: Seconds { whole: self.since_epoch.whole - self.local_day() * DAY, ..self.since_epoch },
            ..self
        }
    }

    pub fn plus(self, duration: Seconds) -> Option<Self> {
        Some(Self { since_epoch: self.since_epoch.plus(duration)?, ..self })
    }

    /// XML Schema appendix E: the day of the month stays, unless the new month is too short for it.
    pub fn plus_months(self, months: i64) -> Option<Self> {
        let today = self.local_day();
        let (month, first_day) = month_of(today);
        let target = month.checked_add(months).filter(|target| target.abs() < LARGEST / DAY)?;
        let mut day = first_day_of(target) + today - first_day;
        if today - first_day >= 28 {
            day = day.min(first_day_of(target + 1) - 1);
        }
        self.plus(Seconds::checked((day - today).checked_mul(DAY)?, 0)?)
    }

    /// `time-in-range` (§A.3.8): the range may pass midnight, and its ends default to this time's zone.
    pub fn is_between(self, start: Self, end: Self) -> Option<bool> {
        let instant = |bound: Self| match bound.zone {
            Some(_) => bound.since_epoch,
            None => Seconds { whole: bound.since_epoch.whole - self.offset(), ..bound.since_epoch },
        };
        let after_start = |later: Seconds| later.plus(instant(start).negated()).map(Seconds::within_a_day);
        Some(after_start(self.since_epoch)? <= after_start(instant(end))?)
    }
}

/// Whole cycles of the calendar that lift every month in range above zero, where division is cheaper.
const LIFTING_CYCLES: i64 = 1 << 28;
const MONTHS_PER_CYCLE: i64 = 4_800;
const DAYS_PER_CYCLE: i64 = 146_097;

/// The day (since the epoch) on which a month (since the epoch) begins.
#[inline]
fn first_day_of(month: i64) -> i64 {
    // Counting years from March puts the leap day last, and makes month lengths repeat every five.
    let since_march = (month + 1970 * 12 - 2 + LIFTING_CYCLES * MONTHS_PER_CYCLE).unsigned_abs();
    let (year, month) = (since_march / 12, since_march % 12);
    let days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5;
    let epoch_since_year_zero = 719_468;
    days as i64 - epoch_since_year_zero - LIFTING_CYCLES * DAYS_PER_CYCLE
}

/// The month that a day is in, and the day on which that begins.
fn month_of(day: i64) -> (i64, i64) {
    // No month begins more than a few days from where an average one would, so this is right or one too early.
    let estimate = ((day - 15) * MONTHS_PER_CYCLE).div_euclid(DAYS_PER_CYCLE);
    let next = first_day_of(estimate + 1);
    if next <= day { (estimate + 1, next) } else { (estimate, first_day_of(estimate)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn adding_months_agrees_with_the_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let since_epoch = Seconds { whole: random.i64(-30_000_000_000..90_000_000_000), attos: 0 };
            let moment = Moment { since_epoch, zone: random.bool().then(|| random.i16(-840..=840)) };
            let months = random.i64(-3_000..3_000);
            let expected =
                moment.to_xsd().unwrap().checked_add_year_month_duration(YearMonthDuration::new(months)).unwrap();
            assert_eq!(moment.plus_months(months).unwrap().to_xsd().unwrap().to_string(), expected.to_string());
        }
    }
}
