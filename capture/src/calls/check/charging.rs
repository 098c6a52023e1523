//! Call periods, their reports and the time charged (TS 29.078 §11.2 and §11.3).

use std::time::Duration;

use super::account::{Account, Period, Seconds};
use super::events;
use super::judge::{Judge, Mark};
use crate::calls::action::{Address, Grant, Usage};
use crate::calls::rule;

/// No call has this many. Beyond it, reports are not judged or counted.
const MOST_ACCOUNTS: usize = 64;
const APPLY_CHARGING_REPORT: i64 = 36;
const SPLIT_LEG: i64 = 95;

/// What the messages say of whether the call was answered.
#[derive(Debug, Default, Clone, Copy, PartialEq)]
pub enum Answer {
    /// It may have been, and so may a resource.
    #[default]
    Possible,
    /// It has not been resumed since InitialDP.
    NotRouted,
    /// The first attempt is under way, and its answer would be reported.
    Watched,
    Unwatched,
    /// The first attempt failed.
    Failed,
}

#[derive(Debug, Default)]
pub struct Accounts {
    list: Vec<Account>,
    pub answer: Answer,
    /// Whether anything has set a tariff switch.
    pub may_switch: bool,
    /// InitialDP, if everything since was seen.
    start: Option<Mark>,
    /// Call party handling starts the time anew, with no sign in the reports (§11.3.1).
    may_restart: bool,
    /// The last such instruction. A report that follows at once closes its connection.
    pub legs_changed: Option<Mark>,
    /// The first report with time in it, while the answer is in doubt.
    unexplained: Option<u64>,
    /// The time of the connections that have ended.
    settled: Option<i64>,
}

impl Accounts {
    pub fn size(&self) -> usize {
        self.list.capacity() * size_of::<Account>()
    }

    pub fn charged(&self) -> Option<Duration> {
        let running = self.list.iter().map(|account| account.total());
        let tenths = running.fold(self.settled?, i64::saturating_add);
        Some(Duration::from_millis(
            tenths.unsigned_abs().saturating_mul(100),
        ))
    }

    pub fn start(&mut self, now: Mark) {
        (self.start, self.answer) = (Some(now), Answer::NotRouted);
    }

    /// Forgets all but the time charged.
    pub fn gap(&mut self) {
        (self.start, self.answer) = (None, Answer::Possible);
        for account in &mut self.list {
            (account.period, account.known_at) = (None, None);
        }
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

    pub fn expect_closing(&mut self) {
        self.periods().for_each(|period| period.is_closing = true);
    }

    pub fn reconfigure(&mut self) {
        (self.may_restart, self.answer) = (true, Answer::Possible);
        self.expect_closing();
    }

    pub fn cancel(&mut self, now: Mark) {
        self.doubt_answer();
        for period in self.periods() {
            period.cancelled.get_or_insert(now);
        }
    }

    pub fn event(&mut self, number: i64, judge: &mut Judge<'_, '_>) {
        let is_over = events::is_failure(number) || events::is_abandon(number);
        if is_over || events::is_disconnect(number) {
            self.expect_closing();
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
        if let Some(account) = self.account(grant.address) {
            account.grant(grant, judge);
        }
    }

    pub fn report(&mut self, usage: &Usage, judge: &mut Judge<'_, '_>) {
        let is_whole = self.start.is_some();
        let can_split = || {
            judge
                .step
                .variant
                .is_some_and(|it| it.operation(SPLIT_LEG).is_some())
        };
        let may_restart = self.may_restart || !is_whole && can_split();
        let is_prompt = |mark| {
            judge
                .now
                .since(mark)
                .is_none_or(|age| age <= judge.crossing)
        };
        let settles = usage.is_active && self.legs_changed.is_some_and(is_prompt);
        let Some(account) = self.account(usage.address) else {
            return;
        };
        let period = account.take_period(usage, is_whole, judge);
        if let Some(period) = &period {
            account.check(period, usage, may_restart, judge);
        }
        let Some(elapsed) = usage.elapsed else { return };
        let mut ended = account.count(usage, elapsed, period.is_some() && !may_restart);
        account.known_at = Some(judge.now).filter(|_| !settles);
        if settles || !usage.is_active {
            ended = ended.saturating_add(account.settle());
        }
        self.settled = Some(self.settled.unwrap_or(0).saturating_add(ended));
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
