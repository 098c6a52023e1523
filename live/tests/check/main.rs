//! `check CALL` on simulated time, against the prepaid service with and without faults.

mod faulty;
mod planted;
mod sound;

use faulty::{Exchange, Faulty};
use sigcodec::{Catalogue, Side};
use sigcodec_conformance::Report;
use sigcodec_live::{CallReport, CallSuite, Scenarios, Settings, Simulation, Tester};

type Service = Simulation<'static, Faulty<'static>>;

fn tester<'c>() -> Tester<'c> {
    Tester::new(Catalogue::builtin(), Settings::default())
}

fn suite(variant: &str) -> CallSuite<'static> {
    let catalogue = Catalogue::builtin();
    CallSuite::new(catalogue, catalogue.variant(variant).unwrap()).unwrap()
}

fn service(fault: fn(&mut Exchange)) -> Service {
    Simulation::new(tester(), Faulty::new(Catalogue::builtin(), fault))
}

fn check(suite: CallSuite<'static>, fault: fn(&mut Exchange)) -> (CallReport, Service) {
    let mut service = service(fault);
    let found = suite.run(&mut tester(), &mut service);
    assert!(
        service.now().as_secs() < 60,
        "{:?}\n{}",
        service.now(),
        found.report
    );
    (found, service)
}

fn play(scenario: &str, fault: fn(&mut Exchange)) -> Report {
    let mut scenarios = Scenarios::new(Catalogue::builtin(), Side::Initiator);
    scenarios
        .add_text("saved", scenario)
        .unwrap_or_else(|error| panic!("{error}\n{scenario}"));
    Box::leak(Box::new(scenarios)).play(&mut service(fault), Settings::default())
}
