//! Taking the explorer through a lesson's steps.

use crossterm::event::KeyCode;

use super::App;
use crate::tui::keys::{LessonAction, Way};
use crate::tui::lesson::Lesson;
use crate::tui::lesson::tutor::Tutor;

impl App<'_> {
    pub fn begin(&mut self, lesson: Lesson) {
        let mut tutor = Tutor::new(lesson, &self.settings, self.engine.workers.len());
        if let Some(earlier) = self.tutor.take() {
            (tutor.users_seeding, tutor.users_pace) = (earlier.users_seeding, earlier.users_pace);
        }
        self.go_to(tutor, 0);
    }

    pub(super) fn teach(&mut self, action: LessonAction) {
        // The tutor must have seen what the keys before this one did.
        self.take_stock();
        let Some(tutor) = self.tutor.take() else { return };
        let last = tutor.lesson.steps.len() - 1;
        let goal = match action {
            LessonAction::Step(Way::Forward) => Some(tutor.at + 1).filter(|&next| next <= last),
            LessonAction::Step(Way::Back) => tutor.at.checked_sub(1),
            LessonAction::Again => Some(tutor.at),
            LessonAction::Leave => {
                self.settings.pace = tutor.users_pace;
                return;
            }
        };
        match goal {
            Some(goal) => self.go_to(tutor, goal),
            None => self.tutor = Some(tutor),
        }
    }

    /// A step looks the same from wherever it is reached: unless it can go on from the one before,
    /// the steps since its view was opened are played again.
    fn go_to(&mut self, mut tutor: Tutor, goal: usize) {
        let steps = &tutor.lesson.steps;
        let first = match tutor.is_untouched && goal == tutor.at + 1 {
            true => goal,
            false => steps[..=goal].iter().rposition(|step| step.opens_view).unwrap_or(0),
        };
        for step in &steps[first..=goal] {
            self.show(step.scene.view);
            self.slow_last_worker(step.scene.slow);
            step.scene.apply(&mut self.settings, &tutor.users_seeding);
            if step.opens_view {
                self.views[self.current] = None;
            }
            for &key in &step.keys {
                let (view, settings) = self.fresh_view();
                view.press(KeyCode::Char(key), settings);
            }
            self.fresh_view();
        }
        let step = &steps[goal];
        self.settings.pace = step.pace.unwrap_or(tutor.users_pace);
        (self.settings.paused, self.filled) = (step.paused, step.fill);
        tutor.arrive(goal, &self.settings);
        self.tutor = Some(tutor);
        self.take_stock();
    }
}
