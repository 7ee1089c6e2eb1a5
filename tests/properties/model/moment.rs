//! What dates, times and dateTimes are made of (XML Schema part 2, §3.2.7 to §3.2.9).

#[derive(Debug, Clone, Copy)]
pub struct Moment {
    pub year: i64,
    pub month: i64,
    pub day: i64,
    /// Since the local midnight.
    pub second: f64,
    /// Hours ahead of UTC.
    pub zone: i64,
}

impl Moment {
    pub fn midnight(year: i64, month: i64, day: i64) -> Self {
        Self { year, month, day, second: 0.0, zone: 0 }
    }

    /// Seconds on one time line for all zones.
    pub fn instant(self) -> f64 {
        const DAYS_BEFORE_MONTH: [i64; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
        let past_februaries = self.year - i64::from(self.month <= 2);
        let leap_days = past_februaries / 4 - past_februaries / 100 + past_februaries / 400;
        let days = self.year * 365 + leap_days + DAYS_BEFORE_MONTH[self.month as usize - 1] + self.day;
        ((days * 24 - self.zone) * 3_600) as f64 + self.second
    }

    pub fn date_text(self) -> String {
        format!("{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }

    /// To the whole second.
    pub fn time_text(self) -> String {
        let second = self.second as i64;
        format!("{:02}:{:02}:{:02}", second / 3_600, second / 60 % 60, second % 60)
    }

    pub fn zone_text(self) -> String {
        format!("{:+03}:00", self.zone)
    }
}
