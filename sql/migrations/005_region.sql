-- The region in both directions.

-- What comes back from the hospitals.



-- The scene.



-- Declared levels, requests, and what a review finds.



-- The family desk.
