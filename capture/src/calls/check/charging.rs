//! Call periods, their reports and the time charged (TS 29.078 §11.2 and §11.3).

use std::time::Duration;

use super::account::{Account, Period};
use super::events;
use super::judge::{Judge, Mark};
use super::meter::Seconds;
use crate::calls::action::{Address, Grant, Usage};
use crate::calls::{SKEW, rule};

/// No call has this many. Beyond it, reports are not judged or counted.
const MOST_ACCOUNTS: usize = 64;
const APPLY_CHARGING_REPORT: i64 = 36;

/// What the messages say of whether the call was answered.
#[derive(Debug, Default, Clone, Copy, PartialEq)]
pub enum Answer {
    /// The call may have been answered, or a resource may have been connected.
    #[default]
    Possible,
    /// The call has not been resumed since InitialDP.
    NotRouted,
    /// The first attempt is under way, and its answer would be reported.
    Watched,
    /// The first attempt is under way, and its answer would not be reported.
    Unwatched,
    /// The first attempt failed.
    Failed,
}

#[derive(Clone, Debug, Default)]
pub struct Accounts {
    list: Vec<Account>,
    answer: Answer,
    /// Whether anything has set a tariff switch.
    pub may_switch: bool,
    /// InitialDP, if everything since was seen.
    start: Option<Mark>,
    /// No time is charged before this message: InitialDP, or the first answer.
    origin: Option<Mark>,
    /// The last answer that was reported.
    answered: Option<Mark>,
    /// The call has had a resource or several segments, whose times may overlap.
    may_overlap: bool,
    /// The first report with time in it, while the answer is in doubt.
    unexplained: Option<u64>,
    granted: Option<i64>,
}

impl Accounts {
    /// The time charged and the time granted.
    pub fn totals(&self) -> [Option<Duration>; 2] {
        let charged = self.list.iter().filter_map(Account::charged);
        [charged.reduce(i64::saturating_add), self.granted].map(|tenths| {
            Some(Duration::from_millis(
                tenths?.unsigned_abs().saturating_mul(100),
            ))
        })
    }

    /// Whether time may have run that no report holds. `end` is the dialogue's sure last message.
    pub fn lacks_report(&self, end: Option<Mark>, crossing: Duration) -> bool {
        let may_be_answered = matches!(self.answer, Answer::Possible | Answer::Unwatched);
        let has_run = |since: Mark| {
            let since = self
                .answered
                .filter(|it| it.order > since.order)
                .unwrap_or(since);
            end.is_none_or(|end| may_be_answered && end.since(since) > Some(crossing + SKEW))
        };
        let mut all = self.list.iter();
        all.any(|account| account.lacks_time || account.unreported_since().is_some_and(has_run))
    }

    /// Whether a period of CAMEL lacks its closing report, or a report its period.
    pub fn is_unclosed(&self) -> bool {
        let is_open = |it: &Account| it.is_running || it.period.is_some() || it.was_unasked;
        self.granted.is_some() && self.list.iter().any(is_open)
    }

    pub fn start(&mut self, now: Mark) {
        (self.start, self.origin, self.answer) = (Some(now), Some(now), Answer::NotRouted);
    }

    /// Forgets all but the time charged.
    pub fn gap(&mut self) {
        (self.start, self.answer, self.may_overlap) = (None, Answer::Possible, true);
        self.list.iter_mut().for_each(Account::gap);
    }

    pub fn is_running(&self) -> bool {
        let is_live = |period: Period| period.cancelled.is_none();
        let mut all = self.list.iter();
        all.any(|account| account.period.map_or(account.is_running, is_live))
    }

    pub fn resume(&mut self, answer: Answer) {
        let is_first = self.answer == Answer::NotRouted;
        self.answer = if is_first { answer } else { Answer::Possible };
    }

    pub fn doubt_answer(&mut self) {
        if self.answer == Answer::Watched {
            self.answer = Answer::Unwatched;
        }
    }

    fn periods(&mut self) -> impl Iterator<Item = &mut Period> {
        self.list.iter_mut().filter_map(|it| it.period.as_mut())
    }

    /// Takes the end of a connection.
    pub fn expect_closing(&mut self, judge: &Judge<'_, '_>) {
        self.list.iter_mut().for_each(|it| it.expect_closing(judge));
    }

    /// Takes an instruction that makes a connection, whose time starts from nothing.
    pub fn reconnect(&mut self, now: Mark) {
        (self.list.iter_mut()).for_each(|account| account.reconnected = Some(now));
    }

    pub fn connect_resource(&mut self, now: Mark) {
        (self.answer, self.may_overlap) = (Answer::Possible, true);
        self.reconnect(now);
    }

    /// Takes call party handling, which starts the time anew with no sign in the reports (§11.3.1).
    pub fn reconfigure(&mut self, now: Mark) {
        (self.answer, self.may_overlap) = (Answer::Possible, true);
        self.periods().for_each(|period| period.is_closing = true);
        (self.list.iter_mut()).for_each(|account| account.reconfigured = Some(now));
    }

    pub fn cancel(&mut self, now: Mark) {
        self.doubt_answer();
        self.list.iter_mut().for_each(|account| account.cancel(now));
    }

    pub fn event(&mut self, number: i64, judge: &mut Judge<'_, '_>) {
        let is_over = events::is_failure(number) || events::is_abandon(number);
        if events::is_release(number) {
            self.expect_closing(judge);
        }
        if events::is_answer(number) {
            self.answered = Some(judge.now);
            if self.answer == Answer::Watched {
                self.origin = self.answered;
            }
        }
        // A terminating call that is busy or not answered may still be forwarded.
        if events::is_answer(number) || matches!(number, 13 | 14) {
            self.answer = Answer::Possible;
        } else if is_over && matches!(self.answer, Answer::Watched | Answer::Unwatched) {
            self.answer = Answer::Failed;
            if let Some(frame) = self.unexplained.take() {
                let (report, failed) = (judge.operation.take(), judge.step.frame);
                judge.operation = judge
                    .step
                    .variant
                    .and_then(|it| it.operation(APPLY_CHARGING_REPORT));
                judge.find_at(
                    frame,
                    rule::TIME_WITHOUT_ANSWER,
                    format_args!("frame {failed} says that the call was not answered"),
                );
                judge.operation = report;
            }
        }
    }

    fn account(&mut self, address: Address) -> Option<&mut Account> {
        let is_new = !self.list.iter().any(|account| account.address == address);
        if is_new && self.list.len() < MOST_ACCOUNTS {
            self.list.reserve_exact(1);
            self.list.push(Account::new(address, self.start));
        }
        self.list
            .iter_mut()
            .find(|account| account.address == address)
    }

    pub fn grant(&mut self, grant: Grant, judge: &mut Judge<'_, '_>) {
        self.may_switch |= grant.tariff_switch.is_some();
        if let Some(period) = grant.period {
            self.granted = Some(self.granted.unwrap_or(0).saturating_add(period));
        }
        if let Some(account) = self.account(grant.address) {
            account.grant(grant, judge);
        }
    }

    pub fn report(&mut self, usage: &Usage, judge: &mut Judge<'_, '_>) {
        let is_whole = self.start.is_some();
        let (origin, may_overlap) = (self.origin, self.may_overlap);
        let Some(account) = self.account(usage.address) else {
            return;
        };
        let period = account.take_period(usage, is_whole, judge);
        if let Some(period) = &period {
            period.check_party(usage, judge);
        }
        let Some(elapsed) = usage.elapsed else { return };
        let reading = account.read(usage, period.as_ref(), is_whole, judge);
        if !period.is_some_and(|period| account.check(&period, &reading, usage, judge)) {
            account.check_clock(&reading, origin, may_overlap, judge);
        }
        account.count(&reading, usage, period.as_ref(), judge);
        if usage.has_switched && is_whole && !self.may_switch {
            judge.find(
                rule::TARIFF_SWITCH_NOT_SET,
                format_args!("no ApplyCharging has set a tariff switch"),
            );
        }
        if elapsed > 0 {
            self.check_answer(elapsed, judge);
        }
    }

    fn check_answer(&mut self, elapsed: i64, judge: &mut Judge<'_, '_>) {
        match self.answer {
            Answer::Possible => {}
            Answer::Unwatched => self.unexplained = self.unexplained.or(Some(judge.step.frame)),
            Answer::NotRouted | Answer::Watched | Answer::Failed => {
                let elapsed = Seconds(elapsed);
                judge.find(
                    rule::TIME_WITHOUT_ANSWER,
                    format_args!("{elapsed} are reported, but no answer"),
                );
                self.answer = Answer::Possible;
            }
        }
    }

    /// Takes the End of the switch.
    pub fn end(&mut self, judge: &mut Judge<'_, '_>) {
        for account in self.list.iter_mut().filter(|it| it.known_at.is_some()) {
            let is_due = |it: &Period| it.cancelled.is_none() && !it.is_doubtful;
            let period = account.period.take().filter(is_due);
            if let Some(period) = period.filter(|period| judge.has_heard(period.granted)) {
                let frame = period.granted.frame;
                judge.find(
                    rule::CHARGING_REPORT_MISSING,
                    format_args!("the period of frame {frame} has no report"),
                );
            }
        }
    }
}
