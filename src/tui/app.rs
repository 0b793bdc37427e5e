//! The explorer's state, and what each input does to it.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers};
use ratatui::layout::{Constraint, Layout};

use super::choice::Choice;
use super::chrome::{self, State};
use super::export::{self, Exhibit};
use super::keys::{Action, GLOBAL, lookup};
use super::overlays::picker::Picker;
use super::overlays::sheet::Sheet;
use super::overlays::{Overlay, Reply};
use super::phrase::Phrase;
use super::settings::{Settings, seed_label};
use super::stage::{Stage, below, padded};
use super::theme::Role;
use super::views::{self, Story, TABLE, View};
use super::widgets::workers::{self, Standing};
use crate::engine::{Engine, Worker};
use crate::job::darts::Darts;
use crate::job::method::Method;
use crate::job::split::Split;
use crate::report::notation::count;

const NOTICE_LASTS: Duration = Duration::from_secs(4);

pub struct App<'a> {
    engine: &'a Engine,
    settings: Settings,
    /// In the order of [`TABLE`]; each is opened when it is first shown.
    views: Vec<Option<Box<dyn View>>>,
    current: usize,
    overlay: Option<Box<dyn Overlay>>,
    notice: Option<Notice>,
    slowed: Option<usize>,
}

/// A passing word on what a key did.
struct Notice {
    text: Phrase,
    since: Instant,
}

impl<'a> App<'a> {
    pub fn new(engine: &'a Engine, settings: Settings, view: usize) -> Self {
        let views = TABLE.iter().map(|_| None).collect();
        Self { engine, settings, views, current: view, overlay: None, notice: None, slowed: None }
    }

    /// The view on show, with the settings beside it.
    fn view(&mut self) -> (&mut dyn View, &mut Settings) {
        let open = || (TABLE[self.current].open)(self.engine, &self.settings);
        (self.views[self.current].get_or_insert_with(open).as_mut(), &mut self.settings)
    }

    /// Brings the view up to date, and moves its runs on.
    pub fn update(&mut self) {
        if let Some(reply) = self.overlay.as_mut().map(|overlay| overlay.poll()) {
            self.obey(reply);
        }
        self.notice.take_if(|notice| notice.since.elapsed() > NOTICE_LASTS);
        let engine = self.engine;
        let (view, settings) = self.view();
        view.update(engine, settings);
        for run in view.runs() {
            if settings.paused { run.hold() } else { run.advance(settings.pace) }
        }
        view.update(engine, settings);
    }

    fn state(&mut self) -> State {
        let (view, settings) = self.view();
        match view.runs().iter().all(|run| run.is_done()) {
            true => State::Done,
            false if settings.paused => State::Paused,
            false => State::Running,
        }
    }

    /// True when the next frame is likely to differ without any input.
    pub fn is_moving(&mut self) -> bool {
        let running = self.state() == State::Running;
        let view = self.view().0;
        running || view.is_animated() || view.runs().iter().any(|run| run.is_waiting())
    }

    pub fn handle(&mut self, event: &Event) -> ControlFlow<()> {
        let key = event.as_key_event();
        let control = key.is_some_and(|key| key.modifiers.contains(KeyModifiers::CONTROL));
        match key {
            Some(key) if key.kind == KeyEventKind::Release => return ControlFlow::Continue(()),
            Some(key) if control && key.code == KeyCode::Char('c') => return ControlFlow::Break(()),
            // The shell could stop only the launcher, and would leave the ranks drawing over it.
            Some(key) if control && key.code == KeyCode::Char('z') => {
                self.tell("Ctrl-Z does not suspend the explorer. Space pauses it, and q quits.");
                return ControlFlow::Continue(());
            }
            _ => {}
        }
        if let Some(reply) = self.overlay.as_mut().map(|overlay| overlay.handle(event)) {
            let passed = matches!(reply, Reply::Pass);
            self.obey(reply);
            if !passed {
                return ControlFlow::Continue(());
            }
        }
        if let Event::Mouse(mouse) = event {
            self.view().0.point(*mouse);
        }
        match key {
            Some(key) if !control => self.press(key.code),
            _ => ControlFlow::Continue(()),
        }
    }

    fn obey(&mut self, reply: Reply) {
        match reply {
            Reply::Stay => return,
            Reply::Take(choice) => {
                if matches!(choice, Choice::Distribution(_)) {
                    self.show(views::of_distributions());
                }
                let samples = self.settings.samples;
                choice.apply(&mut self.settings);
                if samples != self.settings.samples {
                    self.tell_goal();
                }
            }
            Reply::Close | Reply::Pass => {}
        }
        self.overlay = None;
    }

    fn press(&mut self, key: KeyCode) -> ControlFlow<()> {
        self.notice = None;
        // Keys can come faster than frames, and each must meet a view that is up to date.
        let engine = self.engine;
        let (view, settings) = self.view();
        view.update(engine, settings);
        if view.press(key, settings) {
            return ControlFlow::Continue(());
        }
        if let Some(view) = TABLE.iter().position(|view| key == KeyCode::Char(view.key)) {
            self.show(view);
        }
        lookup(GLOBAL, key).map_or(ControlFlow::Continue(()), |action| self.act(action))
    }

    fn act(&mut self, action: Action) -> ControlFlow<()> {
        let current = self.current;
        let (view, settings) = self.view();
        match action {
            Action::Generator(way) => {
                settings.generators.turn(way);
                settings.restart();
            }
            Action::Shape(way) => {
                settings.shapes.turn(way);
                settings.restart();
            }
            Action::Samples(way) => {
                settings.scale_samples(way);
                self.tell_goal();
            }
            Action::Pause => settings.paused ^= true,
            Action::Step => {
                settings.paused = true;
                view.runs().into_iter().for_each(|run| run.step());
            }
            Action::Pace(way) => {
                settings.pace = settings.pace.shifted(way);
                let growth = settings.pace.growth();
                self.tell(growth.map_or("Pace: as fast as the workers go.".to_owned(), |growth| {
                    format!("Pace: {growth} times the samples each second.")
                }));
            }
            Action::Split(way) => {
                let split = Split::ALL[way.around(settings.split as usize, Split::ALL.len())];
                settings.set_split(split);
                self.tell(format!("Split {}: {}.", split.name(), split.about()));
            }
            Action::Method(way) => {
                let method = Method::ALL[way.around(settings.method as usize, Method::ALL.len())];
                settings.set_method(method);
                self.tell(format!("Method {}: {}.", method.name(), method.about()));
            }
            Action::Export => self.export(),
            Action::Slow => self.toggle_slow_worker(),
            Action::NewSeed => settings.draw_seed(),
            Action::Restart => settings.restart(),
            Action::View(way) => self.show(way.around(current, TABLE.len())),
            Action::TypeSamples => self.overlay = Some(Box::new(Picker::samples())),
            Action::Pick => self.overlay = Some(Box::new(Picker::anything())),
            Action::Warnings => self.overlay = Some(Box::new(Sheet::warnings(&view.warnings()))),
            Action::Help => {
                self.overlay = Some(Box::new(Sheet::help(&TABLE[current], view.hints())))
            }
            Action::Quit => return ControlFlow::Break(()),
        }
        ControlFlow::Continue(())
    }

    fn toggle_slow_worker(&mut self) {
        let last = self.engine.workers.len() - 1;
        self.slowed = self.slowed.xor(Some(last));
        self.engine.set_slowed(self.slowed);
        let state = if self.slowed.is_some() { "ten times slower" } else { "at full speed again" };
        self.tell(format!("Now {} runs {state}.", self.engine.workers[last].label));
    }

    fn export(&mut self) {
        let (engine, entry) = (self.engine, &TABLE[self.current]);
        let (view, settings) = self.view();
        let Darts { source, shape } = settings.darts();
        let title =
            [entry.title, source.generator.name(), shape.name(), &seed_label(&source)].join(" · ");
        let export = match view.exhibit(engine) {
            Some(Exhibit::Slide(export)) => export,
            Some(Exhibit::Data(table)) => export::traced(view, &title, &table),
            None => return self.tell("There is nothing to export yet."),
        };
        self.tell(match export::write(&export, entry.name) {
            Ok(stem) => format!("Wrote {stem}.svg, with its data as .csv and .json.").into(),
            Err(error) => Phrase::new(Role::Bad, error.to_string()),
        });
    }

    fn show(&mut self, view: usize) {
        self.view().0.runs().into_iter().for_each(|run| run.hold());
        self.current = view;
    }

    fn tell_goal(&mut self) {
        let afresh = match self.settings.method {
            Method::Stratified => " The strata depend on it, so the run starts again.",
            _ => "",
        };
        self.tell(format!("The goal is now {} samples.{afresh}", count(self.settings.samples)));
    }

    fn tell(&mut self, text: impl Into<Phrase>) {
        self.notice = Some(Notice { text: text.into(), since: Instant::now() });
    }

    pub fn draw(&mut self, stage: &mut Stage) {
        let (screen, state) = (stage.area(), self.state());
        let header = chrome::header(stage, padded(screen), self.current, &self.settings, state);
        let own_host = self.engine.host_without_workers();
        let listed = self.engine.workers.len() + usize::from(own_host.is_some());
        let heights = [
            Constraint::Fill(1),
            Constraint::Length(workers::height(listed, padded(screen))),
            Constraint::Length((screen.height / 8).min(2)),
            Constraint::Length(1),
        ];
        let [body, team, sentence, footer] = Layout::vertical(heights).areas(below(screen, header));
        let silent = self.engine.silent_ranks();
        workers::draw(stage, padded(team), &self.standings(&silent), own_host.as_deref());
        let story = self.story(&silent);
        let view = self.view().0;
        view.draw(stage, body);
        chrome::sentence(stage, padded(sentence), story, &view.warnings());
        chrome::footer(stage, padded(footer), view.hints());
        if let Some(overlay) = &mut self.overlay {
            overlay.draw(stage, body.union(team).union(sentence));
        }
    }

    fn standings(&mut self, silent: &[usize]) -> Vec<Standing<'a>> {
        let (workers, slowed) = (&self.engine.workers, self.slowed);
        let runs = self.view().0.runs();
        let standing = |(index, worker): (usize, &'a Worker)| Standing {
            stalled: silent.contains(&worker.rank),
            slowed: slowed == Some(index),
            ..Standing::among(&runs, index, worker)
        };
        workers.iter().enumerate().map(standing).collect()
    }

    fn story(&mut self, silent: &[usize]) -> Story {
        let notice = self.notice.as_ref().map(|notice| notice.text.clone());
        let refusal = self.settings.refusal().map(|why| format!("Using the default, as {why}."));
        let view = self.view().0;
        let fault = view.runs().iter().find_map(|run| run.progress.fault.clone());
        let ending = view.runs().iter().find_map(|run| run.ending());
        let stall = silent.first().map(|rank| {
            format!(
                "Stalled: rank {rank} does not answer, and the run waits for it. q still quits."
            )
        });
        let trouble = stall.or(fault.map(|fault| fault.to_string())).or(refusal);
        let urgent = trouble.map(|text| Phrase::new(Role::Bad, text)).or(notice);
        let urgent = urgent.or(ending.map(|text| Phrase::new(Role::Warning, text)));
        urgent.map_or_else(|| view.story(), Story::Urgent)
    }

    /// The result of the view on show, or else of the first view that has one.
    pub fn farewell(&mut self) -> Option<String> {
        self.update();
        let mut others = self.views.iter().flatten();
        self.views[self.current]
            .as_ref()?
            .farewell()
            .or_else(|| others.find_map(|view| view.farewell()))
    }
}
