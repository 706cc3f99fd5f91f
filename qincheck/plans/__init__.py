"""The second model: plans that pay every member of a referral tree."""
