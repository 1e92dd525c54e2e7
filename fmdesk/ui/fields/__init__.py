"""What users see and edit of each kind of record. Tables, the inspector and forms all read these."""
