-- The region in both directions.

select; -- a migration must have a statement

-- What comes back from the hospitals.



-- The scene.



-- What a review finds.



-- The family desk.
